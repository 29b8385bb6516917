using MixedDg.Batch.Plots;
using MixedDg.Batch.Results;

namespace MixedDg.Batch.Reports;

/// <summary>The equations of a set of runs, as HTML. A coefficient that they share shows as its value, and a swept one as its symbol.</summary>
internal sealed class EquationText(List<RunEntry> runs)
{
    private const string U = "<i>u</i>", Laplacian = "Δ", Bilaplacian = "Δ<sup>2</sup>";

    public static IEnumerable<string> Of(ResultSet results) =>
        results.Runs.GroupBy(entry => entry.Run.Settings.GetValueOrDefault("equation.type") ?? "general").Select(alike => new EquationText([.. alike]).Write(alike.Key));

    private static string Number(double value) => Digits.Short(value, 6).Replace('-', '−');

    private string Write(string type)
    {
        string terms = type switch
        {
            "swift-hohenberg" => Term("d", "<i>D</i>", $"({Laplacian}{Square("kappa", "<i>κ</i>")})<sup>2</sup>{U}", sign: -1)
                + Term("epsilon", "<i>ε</i>", U) + Term("g", "<i>g</i>", U + "<sup>2</sup>") + $" − {U}<sup>3</sup>",
            "cahn-hilliard" => Term("mobility", "<i>m</i>", $"{Laplacian}(<i>F</i>′({U}){Term("kappa", "<i>κ</i>", Laplacian + U, sign: -1)})"),
            _ => Term("a2", "<i>a</i><sub>2</sub>", Bilaplacian + U) + Term("a1", "<i>a</i><sub>1</sub>", Laplacian + U) + Term("a0", "<i>a</i><sub>0</sub>", U)
                + (Any("equation.reaction") ? $" + <i>f</i>({U})" : ""),
        };
        bool manufactured = runs.Exists(entry => entry.Run.Settings.GetValueOrDefault("solution.manufactured") == "true");
        terms += manufactured || Any("equation.source") ? " + <i>s</i>" : "";
        return $"{U}<sub><i>t</i></sub> = {(terms.StartsWith(" −", StringComparison.Ordinal) ? "−" : "")}{terms[3..]}"
            + Definition($"<i>f</i>({U})", "equation.reaction") + Definition($"<i>F</i>({U})", "equation.potential")
            + (manufactured ? ",&emsp;<i>s</i> manufactured" : Definition("<i>s</i>", "equation.source"));
    }

    /// <summary>" + 2 Δu", " − Δu" or " + a₁ Δu"; nothing for a coefficient of 0.</summary>
    private string Term(string name, string symbol, string operand, int sign = 1) => (sign * Digits.Parse(Shared("equation." + name))) switch
    {
        null => $" {(sign < 0 ? '−' : '+')} {symbol}&thinsp;{operand}",
        0 => "",
        double value => $" {(value < 0 ? '−' : '+')} {(Math.Abs(value) == 1 ? "" : Number(Math.Abs(value)) + "&thinsp;")}{operand}",
    };

    private string Square(string name, string symbol) => Digits.Parse(Shared("equation." + name)) is { } value ? $" + {Number(value * value)}" : $" + {symbol}<sup>2</sup>";

    private string Definition(string name, string key) => Shared(key) is { } formula ? $",&emsp;{name} = <code>{Xml.Escape(Labels.Shortened(formula, 200))}</code>" : "";

    private bool Any(string key) => runs.Exists(entry => entry.Run.Settings.ContainsKey(key));

    private string? Shared(string key) =>
        runs[0].Run.Settings.GetValueOrDefault(key) is var first && runs.TrueForAll(entry => entry.Run.Settings.GetValueOrDefault(key) == first) ? first : null;
}
