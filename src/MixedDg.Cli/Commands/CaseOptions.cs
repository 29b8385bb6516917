using System.CommandLine;
using MixedDg.Batch.Running;

namespace MixedDg.Cli.Commands;

/// <summary>The arguments that run, check and submit share. All are read as text, which starts faster and gives plainer errors.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string> casePath = new("CASE") { Description = "The case file (TOML)." };
    private readonly Option<string[]> overrides = new("--set") { HelpName = "KEY=VALUE", Description = "Overrides a key, and takes it out of the sweep. Repeatable." };
    private readonly Option<string> folder = Text("--out", "DIR", "The results folder; by default results/<the case's name>.");
    private readonly Option<string> grid = Text("--grid", "2x3", "The process grid; by default it is chosen.");
    private readonly Option<string[]> wallTime = new("--wall-time") { HelpName = "HH:MM:SS", Description = "Checkpoints and stops before this much time has passed." };
    private readonly Option<string> fresh = Flag("--fresh", "Computes finished runs again.");
    private readonly Option<string> ranksPerRun;

    public CaseOptions(Command command, string ranksPerRunMeans)
    {
        ranksPerRun = Text("--ranks-per-run", "R", ranksPerRunMeans);
        command.Add(casePath);
        foreach (Option option in new Option[] { overrides, folder, ranksPerRun, grid, wallTime, fresh })
        {
            command.Add(option);
        }
    }

    public static Option<string> Text(string name, string value, string description) => new(name) { HelpName = value, Description = description };

    /// <summary>An option without a value; it is given if the parse has a result for it.</summary>
    public static Option<string> Flag(string name, string description) => new(name) { Arity = ArgumentArity.Zero, Description = description };

    /// <summary>So that a line written for run can be checked by changing one word.</summary>
    public void HideThoseOfRunning() => folder.Hidden = wallTime.Hidden = fresh.Hidden = true;

    public RunOptions Read(ParseResult parsed) => new(OptionValues.Path("the case file", parsed.GetRequiredValue(casePath)))
    {
        Overrides = parsed.GetValue(overrides) ?? [],
        Out = parsed.GetValue(folder) is { } path ? OptionValues.Path("the folder of --out", path) : null,
        RanksPerRun = OptionValues.Count(ranksPerRun.Name, parsed.GetValue(ranksPerRun)),
        Grid = OptionValues.Grid(parsed.GetValue(grid)),

        // The job scripts add the time that Slurm has left to any limit of the user's.
        WallTime = parsed.GetValue(wallTime) is [_, ..] limits ? limits.Min(OptionValues.WallTime) : null,
        Fresh = parsed.GetResult(fresh) is not null,
    };
}
