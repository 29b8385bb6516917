using System.CommandLine;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MixedDg.Batch;
using MixedDg.Batch.Jobs;
using MixedDg.Batch.Planning;
using MixedDg.Cli.Hosting;
using MixedDg.Kernels;
using MixedDg.Kernels.Dense;
using MixedDg.Mpi;
using MixedDg.Parallel;

namespace MixedDg.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create(Host host)
    {
        var command = new Command(
            "doctor",
            "Prints the MPI, BLAS and vector width that were found, and tries an exchange between ranks."
        );
        command.SetAction(_ => host.OnAllRanks(job => Run(job, host.Launcher)));
        return command;
    }

    private static ExitCode Run(Job job, Launcher? launcher)
    {
        ICommunicator world = job.World;
        int ranksOnHost = MemoryLimit.RanksOnHost(world);
        (bool sound, string exchange) =
            world.Size == 1 ? (true, "not tried with 1 rank; try 'mpiexec -n 2 mixeddg doctor'") : TryExchange(world);
        CoreLimit cores = CoreLimit.Of(job, asked: null);
        string? blasFault = world.FirstText(Blas.Fault);
        if (world.Rank == 0)
        {
            MemoryLimit memory = MemoryLimit.OfProcess(ranksOnHost);
            string[][] rows =
            [
                [
                    "MixedDg",
                    $"{Product.Version} on {RuntimeInformation.FrameworkDescription}, "
                        + $"{RuntimeInformation.RuntimeIdentifier}, "
                        + (RuntimeFeature.IsDynamicCodeSupported ? "portable" : "native"),
                ],
                [
                    "host",
                    $"{Environment.MachineName}, {Units.Count(Environment.ProcessorCount, "core")} for this process",
                ],
                ["threads", $"{cores.Threads} a rank ({cores.Source})"],
                ["memory", $"{Units.Bytes(memory.Bytes)} a rank ({memory.Source})"],
                ["vector width", $"{Simd.Bits} bits"],
                ["BLAS", blasFault is null ? DescribeBlas() : $"FAILED: {blasFault}"],
                ["MathNet", SmallDense.Provider.ToString()!],
                ["launcher", launcher?.Name ?? "none"],
                ["MPI", job.MpiLibrary ?? Installed()],
                ["ranks", $"{world.Size}"],
                ["exchange", exchange],
            ];
            AlignedTable.Write(job.Output, rows, 0, 1);
        }

        return sound && blasFault is null ? ExitCode.Done : ExitCode.BadInput;
    }

    private static string DescribeBlas()
    {
        if (Blas.Library is not { } library)
        {
            return "none; the built-in kernels are used";
        }

        string kernels = library.OpenBlasCore is { } core ? $", with kernels for {core}" : "";
        string use = Blas.WithWideKernels is null
            ? "; for eigenproblems only, as its vectors are narrower than ours"
            : "";
        return library.Name + kernels + use;
    }

    private static string Installed()
    {
        if (MpiLibrary.Disabled)
        {
            return $"turned off by {MpiLibrary.Variable}";
        }

        MpiLibrary?[] found = MpiLibrary.LoadRequested() is { } requested
            ? [requested]
            : [MpiLibrary.Find(MpiFamily.Mpich), MpiLibrary.Find(MpiFamily.OpenMpi)];
        string[] names = [.. found.OfType<MpiLibrary>().Select(library => library.Description)];
        return names.Length == 0 ? "none found; runs on one rank need none" : string.Join("; ", names);
    }

    /// <summary>
    /// Passes a large message round the ring, and tries each collective call on values whose result is known.
    /// </summary>
    private static (bool Sound, string Report) TryExchange(ICommunicator world)
    {
        const int Length = 1 << 17;
        int next = (world.Rank + 1) % world.Size;
        int previous = (world.Rank + world.Size - 1) % world.Size;
        double[] sent = [.. Enumerable.Range(0, Length).Select(i => world.Rank + ((double)i / Length))];
        double[] received = new double[Length];
        long start = Stopwatch.GetTimestamp();
        world.StartReceive(received, previous, 0);
        world.StartSend(sent, next, 0);
        world.WaitAll();
        double milliseconds = Stopwatch.GetElapsedTime(start).TotalMilliseconds;

        double[] sum = [world.Rank];
        double[] maxima = [-1.0 - world.Rank, world.Rank, world.Rank == 1 ? double.NaN : 0];
        world.AllReduce(sum, Reduction.Sum);
        world.AllReduce(maxima, Reduction.Max);
        using ICommunicator half = world.Split(world.Rank % 2);
        byte first = half.Share([(byte)world.Rank])[0];
        bool right =
            Enumerable.Range(0, Length).All(i => received[i] == previous + ((double)i / Length))
            && sum[0] == world.Size * (world.Size - 1.0) / 2
            && maxima is [-1, var highest, double.NaN]
            && highest == world.Size - 1
            && first == world.Rank % 2;
        return world.Max(right ? 0 : 1) == 0
            ? (true, $"ok: 1 MiB between neighbours in {milliseconds:0.0} ms, and the collective calls agree")
            : (false, "FAILED: ranks received wrong values; do not use this MPI library");
    }
}
