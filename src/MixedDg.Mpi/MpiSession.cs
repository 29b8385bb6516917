using MixedDg.Parallel;

namespace MixedDg.Mpi;

/// <summary>This process's place among those that the launcher started. Alone, it loads no MPI.</summary>
internal sealed class MpiSession
{
    private const string SrunRemedy = "Use 'srun --mpi=pmi2' with MPICH, Intel MPI or MVAPICH, and 'srun --mpi=pmix' with Open MPI.";

    private readonly IMpiBinding? binding;

    private MpiSession(IMpiBinding? binding, string? library)
    {
        this.binding = binding;
        Library = library;
        World = binding is null ? SerialCommunicator.Instance : new MpiCommunicator(binding, binding.World);
    }

    public ICommunicator World { get; }

    /// <summary>The library's description, or null when the process is alone.</summary>
    public string? Library { get; }

    /// <exception cref="MpiSetupException">The processes cannot be connected.</exception>
    public static MpiSession Start(Launcher? launcher)
    {
        if (launcher is null || launcher.Size == 1 || MpiLibrary.Disabled)
        {
            return new MpiSession(null, null);
        }

        MpiLibrary library = Choose(launcher);
        IMpiBinding binding = library.Bind();
        binding.Start();
        var session = new MpiSession(binding, library.Description);
        if (launcher.Size is { } size && session.World.Size != size)
        {
            binding.Finish();
            string remedy = launcher.OnlyThatFamily ? $"Use the mpiexec that was installed with that library, or set {MpiLibrary.Variable} to this launcher's library." : SrunRemedy;
            throw new MpiSetupException(
                $"{launcher.Name} started {size} tasks, but they are not connected: {session.Library} sees {session.World.Size}. {remedy} " +
                $"To run each task on its own, set {MpiLibrary.Variable}=none.")
            {
                AfterStart = true,
            };
        }

        return session;
    }

    /// <summary>Collective, and the last call.</summary>
    public void Finish() => binding?.Finish();

    /// <summary>Ends every rank, for an error that only this one has met. Alone, it returns.</summary>
    public void Abort(int exitCode) => binding?.Abort(exitCode);

    private static MpiLibrary Choose(Launcher launcher)
    {
        MpiLibrary library = MpiLibrary.LoadRequested() ?? MpiLibrary.Find(launcher.Family) ?? (launcher.OnlyThatFamily ? null : MpiLibrary.Preferred())
            ?? throw new MpiSetupException(
                $"{launcher.Name} started several tasks, but no {MpiLibrary.Title(launcher.Family)} library was found (tried {string.Join(", ", MpiLibrary.Names(launcher.Family))}). " +
                $"Load the MPI module, or set {MpiLibrary.Variable} to the library's path.");
        if (library.Family != launcher.Family && launcher.OnlyThatFamily)
        {
            throw new MpiSetupException(
                $"The launcher is {launcher.Name}, but {MpiLibrary.Variable} names {library.Description}, which it cannot connect. " +
                $"Use that library's own mpiexec, or unset {MpiLibrary.Variable}.");
        }

        // Without a process manager Open MPI aborts inside MPI_Init, where no remedy could be printed.
        bool managed = launcher.Family == MpiFamily.OpenMpi || Environment.GetEnvironmentVariable("PMI_SIZE") is not null;
        return library.Family == MpiFamily.Mpich || managed
            ? library
            : throw new MpiSetupException($"srun started {launcher.Size} tasks, but they are not connected. {SrunRemedy}");
    }
}
