using MixedDg.Batch.Cases;
using MixedDg.Batch.Results;
using MixedDg.Problems;
using Serilog;

namespace MixedDg.Batch.Planning;

/// <summary>A case whose runs have all been planned.</summary>
internal sealed class Study
{
    /// <exception cref="CaseException">A run is ill-posed.</exception>
    public Study(Case source, int ranksPerRun, IReadOnlyList<int>? grid)
    {
        var states = new Dictionary<string, StoredState>();
        Runs = [.. source.Runs.Select(spec => Plan(spec, ranksPerRun, grid, states))];
        Distinct = [.. Runs.DistinctBy(run => run.Name)];
        Sweep = new SweepFile(source.Name, source.SweptKeys, [.. Runs.Select(run => run.Description)]);
    }

    /// <summary>In sweep order.</summary>
    public IReadOnlyList<PlannedRun> Runs { get; }

    /// <summary>The runs to compute: one that the sweep lists twice stands here once.</summary>
    public IReadOnlyList<PlannedRun> Distinct { get; }

    public SweepFile Sweep { get; }

    /// <summary>The dearer checks of each run. Each kind of warning is logged once, and only if no run is refused.</summary>
    /// <exception cref="CaseException">A step is unstable, or a formula is not finite.</exception>
    public static void Inspect(IEnumerable<PlannedRun> runs, ILogger log)
    {
        var warnings = new OrderedDictionary<string, string>();
        foreach (PlannedRun run in runs)
        {
            try
            {
                foreach (Warning warning in Inspection.Of(run.Plan))
                {
                    warnings.TryAdd(warning.Kind, warning.Message);
                }
            }
            catch (ProblemException exception)
            {
                throw run.Spec.Locate(exception);
            }
        }

        foreach (string message in warnings.Values)
        {
            log.Warning("{Message}", message);
        }
    }

    /// <summary>The sweep's runs as they stand in a results folder.</summary>
    public ResultSet ResultsIn(string folder) => new(Sweep.Name, Sweep.SweptKeys, [.. Sweep.Runs.Select(run => ResultSet.Load(folder, run))]);

    private static PlannedRun Plan(RunSpec spec, int ranks, IReadOnlyList<int>? grid, Dictionary<string, StoredState> states)
    {
        try
        {
            RunPlan plan = RunPlan.For(spec.Problem, ranks, grid);
            IReadOnlyDictionary<string, string> settings = spec.Settings;
            StoredState? state = null;
            if (spec.InitialFrom is { } path)
            {
                state = states[path] = states.GetValueOrDefault(path) ?? StoredState.Find(path);
                state.RequireToCover(spec.Problem);

                // The state counts, not where it lies: another run in the same place is another setting.
                settings = new Dictionary<string, string>(settings) { [StoredState.Key] = state.Identity };
            }

            return new PlannedRun(spec, plan, Describe(spec, plan, settings), state);
        }
        catch (ProblemException exception) when (exception.Key == "mesh.cells" && MemoryLimit.Advice(spec.Problem, ranks, MemoryLimit.OfProcess()) is { } advice)
        {
            throw spec.Locate(new ProblemException(exception.Key, $"{exception.Message} {advice}"));
        }
        catch (ProblemException exception)
        {
            throw spec.Locate(exception);
        }
    }

    private static RunDescription Describe(RunSpec spec, RunPlan plan, IReadOnlyDictionary<string, string> settings)
    {
        int[] cells = new int[spec.Problem.Axes.Count];
        for (int axis = 0; axis < cells.Length; axis++)
        {
            cells[axis] = spec.Problem.Axes[axis].Cells;
        }

        return new RunDescription
        {
            Name = RunDescription.NameOf(spec.Problem.Degree, cells, settings),
            Settings = settings,
            Swept = spec.Swept,
            StepFormula = spec.StepFormula,
            Degree = spec.Problem.Degree,
            Cells = cells,
            H = plan.H,
            Step = plan.Steps is null ? null : plan.Step,
            Unknowns = plan.Unknowns,
            HasExact = spec.Problem.Exact is not null,
        };
    }
}
