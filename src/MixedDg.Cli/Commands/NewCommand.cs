using System.CommandLine;
using MixedDg.Batch;
using MixedDg.Batch.Cases;
using MixedDg.Batch.Running;
using MixedDg.Batch.Storage;
using MixedDg.Batch.Tables;

namespace MixedDg.Cli.Commands;

internal static class NewCommand
{
    public static Command Create(Host host)
    {
        var example = new Argument<string>("EXAMPLE") { Arity = ArgumentArity.ZeroOrOne, Description = "A bundled case's name." };
        var command = new Command("new", "Lists the bundled cases, or writes EXAMPLE.toml to edit.") { example };
        command.SetAction(parsed => host.OnFirstProcess(job => parsed.GetValue(example) is { } name ? Write(job, name) : List(job)));
        return command;
    }

    private static ExitCode List(Job job)
    {
        AlignedTable.Write(job.Output, [["example", "what it is"], .. BundledCases.Names.Select(name => new[] { name, BundledCases.Summary(name) })], 0, 1);
        return ExitCode.Done;
    }

    private static ExitCode Write(Job job, string wanted)
    {
        string name = BundledCases.Names.FirstOrDefault(name => wanted.Equals(name, StringComparison.OrdinalIgnoreCase) || wanted.Equals(name + ".toml", StringComparison.OrdinalIgnoreCase))
            ?? throw new SetupException($"No bundled case is called '{wanted}'. There are: {string.Join(", ", BundledCases.Names)}.");
        string path = name + ".toml";
        if (Path.Exists(path))
        {
            throw new SetupException($"{path} exists already and was left as it is. Rename it, or use another folder.");
        }

        if (StorageError.Of(() => AtomicFile.WriteText(path, BundledCases.Text(name))) is { } failure)
        {
            throw new SetupException($"Cannot write {path}: {failure}.");
        }

        job.Log.Information("Wrote {Path}. Next: mixeddg run {Path}", path, path);
        return ExitCode.Done;
    }
}
