using MixedDg.Parallel;

namespace MixedDg.Mpi;

/// <summary>This process's place among those that the launcher started. Alone, it loads no MPI.</summary>
internal sealed class MpiSession
{
    private const string SrunRemedy =
        "Use 'srun --mpi=pmi2' with MPICH, Intel MPI or MVAPICH, and 'srun --mpi=pmix' with Open MPI.";

    private const string AloneRemedy = $"To run each task on its own, set {MpiLibrary.Variable}=none.";
    private const int PatientSeconds = 20;

    private readonly IMpiBinding? _binding;

    private MpiSession(IMpiBinding? binding, string? library)
    {
        _binding = binding;
        Library = library;
        World = binding is null ? SerialCommunicator.Instance : new MpiCommunicator(binding, binding.World);
    }

    public ICommunicator World { get; }

    /// <summary>The library's description, or null when the process is alone.</summary>
    public string? Library { get; }

    /// <param name="warn">Called from another thread if the other processes are long in coming.</param>
    /// <exception cref="MpiSetupException">The processes cannot be connected.</exception>
    public static MpiSession Start(Launcher? launcher, Action<string> warn)
    {
        if (launcher is null || launcher.Size == 1 || MpiLibrary.Disabled)
        {
            return new MpiSession(null, null);
        }

        MpiLibrary library = Choose(launcher);
        IMpiBinding binding = library.Bind();
        using (launcher.Rank == 0 ? WarnIfLate(launcher, warn) : null)
        {
            binding.Start();
        }

        var session = new MpiSession(binding, library.Description);
        if (session.World.Size < launcher.LeastSize || session.World.Size > launcher.Size)
        {
            binding.Finish();
            string remedy = launcher.OnlyThatFamily
                ? "Use the mpiexec that was installed with that library, "
                    + $"or set {MpiLibrary.Variable} to this launcher's library."
                : SrunRemedy;
            throw new MpiSetupException(
                $"{launcher.Name} started {Tasks(launcher)}, but they are not connected: "
                    + $"{session.Library} sees {session.World.Size}. {remedy} {AloneRemedy}"
            )
            {
                AfterStart = true,
            };
        }

        return session;
    }

    /// <summary>Collective, and the last call.</summary>
    /// <param name="exitCode">With which the process ends if MPI does not.</param>
    /// <param name="severalHosts">Whether any rank is on another host.</param>
    public void Finish(int exitCode, bool severalHosts, Action<string> warn)
    {
        if (_binding is null)
        {
            return;
        }

        // MPICH 4.0 on UCX over TCP hangs if one rank gets through MPI_Finalize's flush while another is still in the
        // call before it (pmodels/mpich#6596). The pause lets every rank leave that call.
        if (severalHosts && _binding is MpichBinding)
        {
            Thread.Sleep(100);
        }

        // Everything is written by now, so a hang would only keep the allocation until its time limit.
        void Leave()
        {
            warn($"MPI has not shut down after {PatientSeconds} s, so this rank leaves without it. Nothing is lost.");
            DynamicLoader.ExitAtOnce(exitCode);
        }

        using Timer deadline = AfterPatience(Leave);
        _binding.Finish();
    }

    /// <summary>Ends every rank, for an error that only this one has met. Alone, it returns.</summary>
    public void Abort(int exitCode)
    {
        if (_binding is not null)
        {
            // MPICH's launcher may drop what it has not yet passed on, which would be the error's message.
            Thread.Sleep(TimeSpan.FromSeconds(0.5));
            _binding.Abort(exitCode);
        }
    }

    private static string Tasks(Launcher launcher) => launcher.Size is { } size ? $"{size} tasks" : "several tasks";

    // MPI_Init waits for ever, and in silence, for a task that runs something else.
    private static Timer WarnIfLate(Launcher launcher, Action<string> warn) =>
        AfterPatience(() =>
            warn(
                $"{launcher.Name} started {Tasks(launcher)}, and after {PatientSeconds} s not all have joined. "
                    + $"Each must run mixeddg. {AloneRemedy}"
            )
        );

    private static Timer AfterPatience(Action act) =>
        new(_ => act(), null, TimeSpan.FromSeconds(PatientSeconds), Timeout.InfiniteTimeSpan);

    private static MpiLibrary Choose(Launcher launcher)
    {
        MpiLibrary library = MpiLibrary.For(launcher)
            ?? throw new MpiSetupException(
                $"{launcher.Name} started {Tasks(launcher)}, but no {MpiLibrary.Title(launcher.Family)} library was "
                    + $"found (tried {string.Join(", ", MpiSearch.Names(launcher.Family))}). "
                    + $"Load the MPI module, or set {MpiLibrary.Variable} to the library's path."
            );
        if (library.Family != launcher.Family && launcher.OnlyThatFamily)
        {
            throw new MpiSetupException(
                $"The launcher is {launcher.Name}, but {MpiLibrary.Variable} names {library.Description}, "
                    + "which it cannot connect. "
                    + $"Use that library's own mpiexec, or unset {MpiLibrary.Variable}."
            );
        }

        // Without a process manager that it knows, Open MPI aborts inside MPI_Init, where no remedy could be printed.
        bool hasPmi2 = Environment.GetEnvironmentVariable("PMI_SIZE") is not null;
        bool managed = launcher.Family == MpiFamily.OpenMpi || (hasPmi2 && !library.NeedsPmix);
        if (library.Family == MpiFamily.OpenMpi && !managed)
        {
            throw new MpiSetupException(
                $"srun started {Tasks(launcher)}, but they are not connected in a way that {library.Description} "
                    + $"can use. {SrunRemedy}"
            );
        }

        return library;
    }
}
