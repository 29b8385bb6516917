using MixedDg.Batch.Cases;
using MixedDg.Batch.Planning;
using MixedDg.Batch.Results;
using MixedDg.Batch.Running;
using MixedDg.Batch.Storage;
using Serilog;

namespace MixedDg.Batch.Slurm;

/// <summary>The <c>submit</c> command: a job array for the runs that are neither finished nor queued, and a report job after it.</summary>
internal sealed class Submission
{
    private readonly RunOptions run;
    private readonly SubmitOptions options;
    private readonly TextWriter output;
    private readonly ILogger log;
    private readonly byte[] content;
    private readonly Study study;
    private readonly string results;
    private readonly string folder;
    private readonly SbatchCommands commands;

    public Submission(Job job, RunOptions run, SubmitOptions options)
    {
        (this.run, this.options, output, log) = (run, options, job.Output, job.Log);
        content = CaseFile.ReadBytes(run.CasePath);
        study = new Study(CaseFile.Parse(content, run.CasePath, run.Overrides), run.RanksPerRun ?? 1, run.Grid);
        Study.Inspect(job, study.Distinct);
        results = Path.GetFullPath(study.ResultsFolder(run));
        folder = Path.Combine(results, "slurm", $"{DateTime.UtcNow:yyyyMMdd-HHmmss-fff}");
        commands = new SbatchCommands(run, options, study.Sweep.Name, results, folder);
    }

    public void Submit()
    {
        if (File.Exists(Path.Combine(results, StopRequests.FileName)))
        {
            throw new SetupException($"{Path.Combine(results, StopRequests.FileName)} would stop every task at once. Remove it first.");
        }

        if (results.Contains('\\', StringComparison.Ordinal))
        {
            throw new SetupException($"Slurm drops backslashes from the path of a log, so it cannot write into {results}. Choose another folder with --out.");
        }

        if (StorageError.Of(SubmitMissing) is { } failure)
        {
            throw SetupException.UnusableFolder(results, failure);
        }
    }

    private void SubmitMissing()
    {
        Dictionary<string, string> queued = SubmissionRecord.StillQueued(Path.GetDirectoryName(folder)!);
        if (run.Fresh && queued.Count > 0)
        {
            throw new SetupException($"--fresh would clear runs that job {queued.Values.First()} is to compute. Wait for it, or cancel it with scancel.");
        }

        PlannedRun[] unfinished = [.. study.Distinct.Where(planned => run.Fresh || !planned.IsSatisfiedBy(ResultSet.Load(results, planned.Description).Result))];
        PlannedRun[] missing = [.. unfinished.Where(planned => !queued.ContainsKey(planned.Name))];
        log.Information(
            "{Runs}: {Finished} finished, {Queued} queued, {Missing} to submit", Units.Count(study.Distinct.Count, "run"), study.Distinct.Count - unfinished.Length, unfinished.Length - missing.Length, missing.Length);
        if (missing.Length == 0)
        {
            log.Information("Nothing was submitted. 'mixeddg report' rebuilds the tables in {Folder}.", results);
            return;
        }

        // The shares divide the whole sweep, as they do by hand; only those that lack a run are submitted.
        int largestArray = study.Distinct.Count == 1 ? 0 : SlurmClient.MaxArraySize();
        int shares = Math.Max(1, Math.Min(Math.Min(study.Distinct.Count, largestArray), options.MostTasks ?? int.MaxValue));
        Dictionary<string, int> shareOf = study.Distinct.Select(planned => planned.Name).Zip(Shares.Assign(study.Distinct, shares)).ToDictionary();
        int[]? tasks = largestArray == 0 ? null : [.. missing.Select(planned => shareOf[planned.Name]).Distinct().Order()];
        List<string> forRuns = commands.ForRuns(tasks, shares, missing);
        string[] earlier = [.. queued.Values.Select(job => job.Split('_')[0]).Distinct()];
        if (options.DryRun)
        {
            output.Write($"{SbatchCommands.Display(forRuns)}\n{SbatchCommands.Display(commands.ForReport([.. earlier, "JOB"]))}\n");
            return;
        }

        string id = SubmitRuns(forRuns, missing);
        new SubmissionRecord(missing.ToDictionary(planned => planned.Name, planned => tasks is null ? id : $"{id}_{shareOf[planned.Name]}")).Write(folder);
        output.Write($"Submitted job {id}: {Units.Count(missing.Length, "run")} in {Units.Count(tasks?.Length ?? 1, "task")} of {Units.Count(run.RanksPerRun ?? 1, "rank")}\n");
        output.Flush();
        output.Write($"Submitted job {SlurmClient.Submit(commands.ForReport([.. earlier, id]))}: the report, in {results}\n");
        log.Information("The jobs' logs will be in {Folder}", folder);
    }

    /// <summary>The case is copied, so that editing it does not change jobs that are still waiting.</summary>
    private string SubmitRuns(List<string> arguments, PlannedRun[] missing)
    {
        Directory.CreateDirectory(folder);
        AtomicFile.Write(commands.CaseCopy, stream => stream.Write(content));
        foreach (string script in new[] { SbatchCommands.SweepScript, SbatchCommands.LargeRunScript, SbatchCommands.ReportScript })
        {
            using Stream text = typeof(Submission).Assembly.GetManifestResourceStream($"slurm/{script}")!;
            AtomicFile.Write(Path.Combine(folder, script), text.CopyTo);
        }

        study.Sweep.Write(results);
        if (run.Fresh)
        {
            // Cleared here, not by the tasks, which would start over at every requeue; and only once Slurm has accepted the request.
            SlurmClient.Test(arguments);
            Array.ForEach(missing, Clear);
        }

        return SlurmClient.Submit(arguments);
    }

    private void Clear(PlannedRun planned)
    {
        var place = RunFolder.Of(results, planned.Name);
        if (Directory.Exists(place.Root))
        {
            using IDisposable held = FolderLock.TryTake(place.Root) ?? throw new SetupException($"--fresh cannot clear {place.Root}, since a job is computing it.");
            place.Clear();
        }
    }
}
