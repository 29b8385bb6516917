using MixedDg.Discretization;
using MixedDg.Formulas;
using MixedDg.Solvers;

namespace MixedDg.Problems;

/// <summary>
/// Counts the modes that grow about u = 0: those with c (λ − σ)² below M + N′(0), where λ is a sum of one eigenvalue from each axis.
/// Clamped walls are counted as hinged ones, and a long axis without an FFT as a uniform one.
/// </summary>
internal static class GrowingModes
{
    private const int LongestDenseAxis = 400;

    /// <summary>The count with the plan's flux, and the larger of the counts of the equation itself and of the penalty flux.</summary>
    public static (long Found, long Expected) Count(RunPlan plan)
    {
        Model model = plan.Model;
        double growth = model.Growth + (model.TermSlope?.Evaluate(default) ?? 0);
        if (!(growth > 0) || model.ConservesMass)
        {
            return (0, 0);
        }

        // Neutral modes lie on the band's edges, and are not to be counted by round-off.
        double width = Math.Sqrt(growth / model.Stiffness) * (1 - 1e-9), low = model.Sigma - width, high = model.Sigma + width;
        long Within(Converter<AxisOperator, double[]> spectrum) => Count(Array.ConvertAll(plan.Axes, spectrum), 0, low, high);
        long found = Within(Spectrum), expected = Within(Continuous);
        return (found, found <= expected ? expected : Math.Max(expected, Within(axis => Spectrum(Penalised(axis)))));
    }

    private static long Count(double[][] spectra, int axis, double low, double high)
    {
        if (axis == spectra.Length - 1)
        {
            return Below(spectra[axis], high) - Below(spectra[axis], low);
        }

        long count = 0;
        foreach (double value in spectra[axis])
        {
            count += Count(spectra, axis + 1, low - value, high - value);
        }

        return count;
    }

    private static int Below(double[] sorted, double bound) => Array.BinarySearch(sorted, bound) is int index && index < 0 ? ~index : index;

    private static AxisOperator Penalised(AxisOperator axis)
    {
        double tau = axis.Modes * axis.Modes;
        return axis with { Tau = tau, Lower = WallForm.Of(axis.Lower.Wall, 2 * tau, 0), Upper = WallForm.Of(axis.Upper.Wall, 2 * tau, 0) };
    }

    private static double[] Spectrum(AxisOperator axis)
    {
        axis = axis with { Lower = axis.Lower.Wall == Wall.Clamped ? axis.OddReflection : axis.Lower, Upper = axis.Upper.Wall == Wall.Clamped ? axis.OddReflection : axis.Upper };
        if (!axis.HasFft && axis.Length > LongestDenseAxis)
        {
            WallForm wall = axis.Lower.Wall == Wall.Hinged || axis.Upper.Wall == Wall.Hinged ? axis.OddReflection : axis.Lower;
            axis = axis with { Mesh = new AxisMesh(Variable.X, axis.Mesh.From, axis.Mesh.To, axis.Cells), Lower = wall, Upper = wall };
        }

        double[] values = AxisBasis.Spectrum(axis);
        Array.Sort(values);
        return values;
    }

    // The first eigenvalues of −∂², as many as the axis has unknowns. Each wall that fixes u adds half a wave.
    private static double[] Continuous(AxisOperator axis)
    {
        double offset = (axis.Lower.Wall == Wall.Neumann ? 0 : 0.5) + (axis.Upper.Wall == Wall.Neumann ? 0 : 0.5);
        double[] values = new double[axis.Length];
        for (int j = 0; j < values.Length; j++)
        {
            values[j] = Math.Pow((axis.IsPeriodic ? (j + 1) / 2 * 2 : j + offset) * Math.PI / (axis.Mesh.To - axis.Mesh.From), 2);
        }

        return values;
    }
}
