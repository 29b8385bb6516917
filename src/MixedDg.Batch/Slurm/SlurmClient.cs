using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace MixedDg.Batch.Slurm;

/// <summary>Slurm's commands, called without a shell so that every argument stays text.</summary>
internal static class SlurmClient
{
    private const int DefaultMaxArraySize = 1001;

    /// <summary>One more than the highest index of an array, or Slurm's default if it cannot be asked.</summary>
    public static int MaxArraySize()
    {
        string[] lines = TryCall("scontrol", "show", "config")?.Split('\n') ?? [];
        int? Setting(string line, string name) =>
            line.Split([' ', '=', ','], StringSplitOptions.RemoveEmptyEntries).SkipWhile(word => word != name).ElementAtOrDefault(1) is { } value
            && int.TryParse(value, CultureInfo.InvariantCulture, out int number) ? number : null;

        // max_array_tasks, among the SchedulerParameters, caps the count as well.
        return Math.Min(lines.Max(line => Setting(line, "MaxArraySize")) ?? DefaultMaxArraySize, lines.Max(line => Setting(line, "max_array_tasks")) ?? int.MaxValue);
    }

    /// <summary>The user's jobs that are waiting or running, as "12" or, for an array's task, "12_3".</summary>
    public static HashSet<string> QueuedJobs() =>
        [.. Call("squeue", "--noheader", "--array", $"--user={Environment.UserName}", "--format=%i").Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)];

    /// <summary>The value of srun's --mpi that connects ranks of the library's family.</summary>
    public static string MpiPlugin(bool openMpi)
    {
        if (!openMpi)
        {
            return "pmi2";
        }

        // Without PMIx in Slurm, a site's Open MPI is built for PMI-2.
        string[] offered = TryCall("srun", "--mpi=list")?.Split([' ', '\t', '\n', ',', ':'], StringSplitOptions.RemoveEmptyEntries) ?? [];
        return offered.Contains("pmi2") && !offered.Contains("pmix") ? "pmi2" : "pmix";
    }

    /// <summary>Throws if sbatch would refuse the job.</summary>
    public static void Test(IReadOnlyList<string> arguments) => Call("sbatch", ["--test-only", .. arguments]);

    /// <summary>Submits with --parsable among the arguments, and returns the job's id.</summary>
    public static string Submit(IReadOnlyList<string> arguments)
    {
        string answer = Call("sbatch", [.. arguments]);
        return answer.Split('\n', StringSplitOptions.RemoveEmptyEntries).LastOrDefault()?.Split(';')[0].Trim() is { Length: > 0 } id && id.All(char.IsAsciiDigit)
            ? id
            : throw new SetupException($"sbatch gave no job id{(answer.Length > 0 ? ": " + answer.Trim() : "")}.");
    }

    private static string Call(string program, params string[] arguments)
    {
        (int code, string output, string errors) = Start(program, arguments)
            ?? throw new SetupException($"{program} was not found. Submit from a cluster's login node, or see what would be submitted with --dry-run.");
        return code == 0 ? output : throw new SetupException($"{program} refused: {errors.Trim()}");
    }

    private static string? TryCall(string program, params string[] arguments) => Start(program, arguments) is (0, var output, var errors) ? output + errors : null;

    private static (int Code, string Output, string Errors)? Start(string program, string[] arguments)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, errors.Result);
        }
        catch (Win32Exception)
        {
            return null;
        }
    }
}
