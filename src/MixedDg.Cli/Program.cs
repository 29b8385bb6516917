using System.CommandLine;
using System.CommandLine.Invocation;
using MixedDg.Batch;
using MixedDg.Cli.Commands;
using MixedDg.Mpi;

namespace MixedDg.Cli;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        Launcher? launcher = MpiLibrary.Disabled ? null : Launcher.Detect(Environment.GetEnvironmentVariable);
        if (launcher is not null)
        {
            // Open MPI gives each rank a terminal, to which .NET would write an escape code that ends up in the user's log.
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }

        // The raw streams spare the start-up of Console's encodings and locks.
        var host = new Host(launcher, new StreamWriter(Console.OpenStandardOutput()), new StreamWriter(Console.OpenStandardError()));
        var root = new RootCommand("Solves time-dependent fourth-order equations by a mixed discontinuous Galerkin method.")
        {
            RunCommand.Create(host),
            CheckCommand.Create(host),
            SubmitCommand.Create(host),
            ReportCommand.Create(host),
            NewCommand.Create(host),
            DoctorCommand.Create(host),
        };

        // Without response files, an argument that starts with @ is just text.
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            string command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
            return host.OnFirstProcess(_ => throw new SetupException($"{parsed.Errors[^1].Message} See 'mixeddg {command}--help'."));
        }

        bool ours = parsed.Action == parsed.CommandResult.Command.Action;
        return ours || host.IsFirstProcess ? parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }) : 0;
    }
}
