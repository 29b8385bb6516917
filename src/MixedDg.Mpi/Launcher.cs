using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace MixedDg.Mpi;

/// <summary>The two binary interfaces of MPI.</summary>
internal enum MpiFamily
{
    Mpich,
    OpenMpi,
}

/// <summary>What started this process, as told by the environment.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Family">The family that suits the launcher.</param>
/// <param name="OnlyThatFamily">Whether the other family is sure to fail; srun can start either.</param>
/// <param name="Rank">This process's number.</param>
/// <param name="Size">The processes started, or null if the launcher does not say.</param>
internal sealed record Launcher(string Name, MpiFamily Family, bool OnlyThatFamily, int Rank, int? Size)
{
    /// <summary>This process's number among those on its host.</summary>
    public int RankOnHost { get; init; }

    /// <summary>The descriptor on which MPICH's mpiexec listens to this process.</summary>
    public int? Channel { get; init; }

    /// <summary>Null without a launcher. An mpiexec comes first, since inside a job it inherits Slurm's variables.</summary>
    public static Launcher? Detect(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

        Launcher Found(string name, MpiFamily family, bool onlyThatFamily, string rank, string rankOnHost, int? size) =>
            new(name, family, onlyThatFamily, Number(rank) ?? 0, size) { RankOnHost = Number(rankOnHost) ?? Number(rank) ?? 0 };

        if (Number("OMPI_COMM_WORLD_SIZE") is { } openMpiSize)
        {
            return Found("Open MPI's mpiexec", MpiFamily.OpenMpi, true, "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_LOCAL_RANK", openMpiSize);
        }

        int? tasks = Number("SLURM_STEP_NUM_TASKS");
        if (Number("PMI_SIZE") is { } pmiSize)
        {
            return tasks is null || environment("MPI_LOCALNRANKS") is not null
                ? Found("MPICH's mpiexec", MpiFamily.Mpich, true, "PMI_RANK", "MPI_LOCALRANKID", pmiSize) with { Channel = Number("PMI_FD") }
                : Found("srun", MpiFamily.Mpich, false, "PMI_RANK", "SLURM_LOCALID", pmiSize);
        }

        if (Number("PMIX_RANK") is not null)
        {
            return Found(tasks is null ? "a PMIx launcher" : "srun", MpiFamily.OpenMpi, false, "PMIX_RANK", "SLURM_LOCALID", tasks);
        }

        return tasks is null ? null : Found("srun", MpiFamily.Mpich, false, "SLURM_PROCID", "SLURM_LOCALID", tasks);
    }

    /// <summary>
    /// For a process that cannot start MPI. MPICH's mpiexec overlooks its exit and leaves the others waiting
    /// in MPI_Init for ever, so it is sent the PMI message that MPI_Abort would send.
    /// </summary>
    public void EndJob(int exitCode)
    {
        if (Channel is not { } descriptor)
        {
            return;
        }

        try
        {
            using var channel = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write);
            channel.Write(Encoding.ASCII.GetBytes($"cmd=abort exitcode={exitCode}\n"));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The launcher is gone already.
        }
    }
}
