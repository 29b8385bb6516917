using MixedDg.Formulas;
using MixedDg.Problems;

namespace MixedDg.Batch.Cases;

/// <summary>Finds keys that a sweep or --set gives but no run uses. Their equal rows would pass for a finding.</summary>
internal static class IdleKeys
{
    private static readonly string[] Keys = ["boundary.beta0", "boundary.beta1", "time.theta", "solution.seed"];

    public static List<Warning> Check(CaseDocument document, IReadOnlyList<string> sweptKeys, List<RunSpec> runs)
    {
        List<Warning> warnings = [];
        foreach (string key in Keys)
        {
            if ((sweptKeys.Contains(key) || document.Overrides.Exists(entry => entry.Key == key)) && runs.TrueForAll(run => Lack(key, run.Problem) is not null))
            {
                warnings.Add(new($"idle {key}", $"{key} changes nothing, since no run has {Lack(key, runs[0].Problem)}"));
            }
        }

        return warnings;
    }

    /// <summary>What the problem would need for the key to matter; null if it does matter.</summary>
    public static string? Lack(string key, Problem problem) => key switch
    {
        "boundary.beta0" when !Has(problem, Wall.Hinged) => "a hinged wall; the penalty on clamped walls is beta1",
        "boundary.beta1" when !Has(problem, Wall.Clamped) => "a clamped wall; the penalty on hinged walls is beta0",
        "time.theta" when problem.Time.Scheme != TimeScheme.Theta => "time.scheme = \"theta\"",
        "solution.seed" when problem.Initial?.DependsOn(Variable.Random) != true => "random() in its initial data",
        _ => null,
    };

    private static bool Has(Problem problem, Wall wall) => problem.Axes.Any(axis => axis.Lower.Wall == wall || axis.Upper.Wall == wall);
}
