namespace MixedDg.Batch.Slurm;

/// <summary>What <c>submit</c> needs besides the case.</summary>
/// <param name="Program">The path by which compute nodes start mixeddg.</param>
internal sealed record SubmitOptions(string Program)
{
    /// <summary>The MPI library that tasks of several ranks load, and whether it is Open MPI.</summary>
    public (string Name, bool IsOpenMpi)? Library { get; init; }

    /// <summary>srun's --mpi, if the library's usual one will not do.</summary>
    public string? MpiPlugin { get; init; }

    public string? Partition { get; init; }

    public string? Account { get; init; }

    public string? Time { get; init; }

    public string? Memory { get; init; }

    /// <summary>The most tasks that run at once.</summary>
    public int? Throttle { get; init; }

    /// <summary>The most tasks in the array; by default one for each run.</summary>
    public int? MostTasks { get; init; }

    /// <summary>Passed to sbatch as they are.</summary>
    public IReadOnlyList<string> Others { get; init; } = [];

    public bool DryRun { get; init; }
}
