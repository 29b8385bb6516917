using System.Globalization;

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
    /// <summary>Null without a launcher. An mpiexec comes first, since inside a job it inherits Slurm's variables.</summary>
    public static Launcher? Detect(Func<string, string?> environment)
    {
        int? Number(string name) => int.TryParse(environment(name), NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

        if (Number("OMPI_COMM_WORLD_SIZE") is { } openMpiSize)
        {
            return new("Open MPI's mpiexec", MpiFamily.OpenMpi, true, Number("OMPI_COMM_WORLD_RANK") ?? 0, openMpiSize);
        }

        int? tasks = Number("SLURM_STEP_NUM_TASKS");
        if (Number("PMI_SIZE") is { } pmiSize)
        {
            bool hydra = tasks is null || environment("MPI_LOCALNRANKS") is not null;
            return new(hydra ? "MPICH's mpiexec" : "srun", MpiFamily.Mpich, hydra, Number("PMI_RANK") ?? 0, pmiSize);
        }

        if (Number("PMIX_RANK") is { } pmixRank)
        {
            return new(tasks is null ? "a PMIx launcher" : "srun", MpiFamily.OpenMpi, false, pmixRank, tasks);
        }

        return tasks is null ? null : new("srun", MpiFamily.Mpich, false, Number("SLURM_PROCID") ?? 0, tasks);
    }
}
