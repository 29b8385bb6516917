using MixedDg.Discretization;
using MixedDg.Formulas;

namespace MixedDg.Problems;

/// <summary>Warns where a flux that leaves B indefinite, as the central one does, is known to give wrong answers silently.</summary>
internal static class FluxLimits
{
    // Data count as rough if the polynomials of a cell miss them by this part of their range.
    private const double Unresolved = 0.15;
    private const int MostCellsTried = 256;

    public static List<Warning> Check(RunPlan plan)
    {
        List<Warning> warnings = [];
        double tau = plan.Axes[0].Tau;
        int degree = plan.Problem.Degree;
        if (tau > Meshes.LeastPenalty(degree))
        {
            return warnings;
        }

        (string flux, string remedy) = tau == 0 ? ("the central flux", "set mesh.flux = \"penalty\"") : ("so small a penalty", $"raise mesh.penalty above {Meshes.LeastPenalty(degree)}");
        if (GrowingModes.Count(plan) is var (found, expected) && found > expected)
        {
            warnings.Add(new("spurious modes", $"with {flux} {found} {(found == 1 ? "mode grows" : "modes grow")} where {expected} should; the spurious ones can grow from round-off or noise and spoil the solution; {remedy}"));
        }

        if (plan.Axes.Length > 1 && IsRough(plan))
        {
            warnings.Add(new("rough data", $"the initial data are rough or random, and in {plan.Axes.Length}D {flux} has oscillating modes that they excite and that hardly decay; {remedy}"));
        }

        if (plan.Axes.Length > 1 && plan.Walls.Any(wall => wall.Wall == Wall.Hinged && !(wall.Value.IsZero && wall.Laplacian.IsZero)))
        {
            warnings.Add(new("resonance", $"in {plan.Axes.Length}D the data on hinged walls can resonate with oscillating modes of {flux}, so that errors jump about from mesh to mesh; if they do, {remedy}"));
        }

        if (degree == 1 && Enumerable.Range(0, plan.Axes.Length).Any(axis => IsIrregular(plan.Axes[axis].Mesh, plan.Problem.Axes[axis].Nodes is not null)))
        {
            warnings.Add(new("irregular mesh", $"at degree 1 {flux} does not converge on an irregular mesh; {remedy}, or use degree 2 or a smooth grading"));
        }

        return warnings;
    }

    /// <summary>Whether the formula has a jump or a kink that moves with x, y or z.</summary>
    public static bool HasKinks(Formula formula) => formula.Nodes().Exists(node => (node.Variables & 7) != 0
        && node.Operation is (>= Operation.Less and <= Operation.NotEqual) or Operation.Min or Operation.Max or Operation.Abs or Operation.Sign or Operation.Floor or Operation.Ceil);

    private static bool IsRough(RunPlan plan) =>
        plan.Initial.DependsOn(Variable.Random) || HasKinks(plan.Initial) || Enumerable.Range(0, plan.Axes.Length).Any(axis => IsUnresolved(plan, axis));

    // A smooth formula may still be too steep for the mesh. This tries one line through the box, near its middle.
    private static bool IsUnresolved(RunPlan plan, int axis)
    {
        AxisOperator line = plan.Axes[axis];
        Point point = default;
        for (int other = 0; other < plan.Axes.Length; other++)
        {
            point[(Variable)other] = (0.53 * plan.Axes[other].Mesh.From) + (0.47 * plan.Axes[other].Mesh.To);
        }

        (double[] points, double[] weights) = Legendre.Gauss(line.Modes + 2);
        double low = double.PositiveInfinity, high = double.NegativeInfinity, missed = 0;
        for (int cell = 0; cell < line.Cells; cell += (line.Cells + MostCellsTried - 1) / MostCellsTried)
        {
            // The first two coefficients that the mesh has no room for.
            double next = 0, after = 0;
            for (int i = 0; i < points.Length; i++)
            {
                point[(Variable)axis] = line.Mesh.Position(cell, points[i]);
                double value = plan.Initial.Evaluate(point);
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
                (next, after) = (next + (weights[i] * value * Legendre.Value(line.Modes, points[i])), after + (weights[i] * value * Legendre.Value(line.Modes + 1, points[i])));
            }

            missed = Math.Max(missed, (Math.Abs(next) * Legendre.EndValue(line.Modes, 1)) + (Math.Abs(after) * Legendre.EndValue(line.Modes + 1, 1)));
        }

        return missed > Unresolved * (high - low) && high - low > 1e-9 * Math.Max(Math.Abs(low), Math.Abs(high));
    }

    // On a smooth mesh the widths' second difference is small. A grading formula is given the benefit of the doubt on few cells.
    private static bool IsIrregular(AxisMesh mesh, bool listed)
    {
        double sum = 0;
        for (int cell = 1; cell < mesh.Cells - 1 && !mesh.IsUniform; cell++)
        {
            sum += Math.Abs(mesh.Width(cell - 1) - (2 * mesh.Width(cell)) + mesh.Width(cell + 1)) / mesh.Width(cell);
        }

        return (listed || mesh.Cells >= 32) && sum > 0.05 * mesh.Cells;
    }
}
