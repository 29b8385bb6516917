using System.Runtime.CompilerServices;
using MixedDg.Discretization;
using MixedDg.Formulas;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// Chooses the shift of a <see cref="StepEquation"/>. N̄ changes with δ by about N′/2, and the map contracts best
/// with the shift in the middle of that range.
/// </summary>
internal static class ShiftRule
{
    private const int Samples = 8;

    /// <summary>A shift that is in use is kept unless another is much better, since a change costs the predictor its history.</summary>
    public static double Choose(StepEquation equation, double? inUse)
    {
        (double smallest, double largest) = RangeOfMeans(equation.Space.Block, equation.UOnCells, equation.Space.Communicator);
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        for (int i = 0; i <= Samples; i++)
        {
            double slope = equation.Model.TermSlope!.Evaluate(new Point { [Variable.U] = smallest + ((largest - smallest) * i / Samples) }) / 2;
            (low, high) = double.IsFinite(slope) ? (Math.Min(low, slope), Math.Max(high, slope)) : (low, high);
        }

        // The shifted matrix must stay positive definite.
        double room = Math.Max(0, (equation.MatrixWith(0).Alpha - 0.5) / equation.Size), middle = low <= high ? (low + high) / 2 : 0;
        double best = equation.Model.ConservesMass ? Math.Max(0, middle) : Math.Min(room, middle);
        if (inUse is not { } shift || (!equation.Model.ConservesMass && shift > 1.5 * room))
        {
            return best;
        }

        double present = Contraction(equation, shift, low, high);
        return present > 0.03 && Contraction(equation, best, low, high) < 0.55 * present ? best : shift;
    }

    // The largest gain of Δt G over the shifted matrix, times the largest distance of the slope from the shift.
    private static double Contraction(StepEquation equation, double shift, double low, double high)
    {
        StepMatrix matrix = equation.MatrixWith(shift);
        double gain = equation.Model.ConservesMass ? equation.Model.Mobility / (matrix.Eta + (2 * Math.Sqrt(matrix.Gamma))) : 1 / Math.Abs(matrix.Alpha);
        return equation.Size * gain * Math.Max(high - shift, shift - low);
    }

    [MethodImpl(Simd.Hot)]
    private static (double Smallest, double Largest) RangeOfMeans(Block block, Field u, ICommunicator communicator)
    {
        Span<double> extremes = [double.NegativeInfinity, double.NegativeInfinity];
        bool uniform = block.Mesh(0).IsUniform;
        for (int row = 0; row < block.Rows; row++)
        {
            ReadOnlySpan<double> means = u.Slice(block.Offset(row, 0), block.Cells(0));
            double section = block.CrossSection(row), scale = 1 / Math.Sqrt(section * block.Width(0, 0)), low = double.PositiveInfinity, high = double.NegativeInfinity;
            for (int cell = 0; cell < means.Length; cell++)
            {
                double mean = means[cell] * (uniform ? scale : 1 / Math.Sqrt(section * block.Width(0, cell)));
                (low, high) = (double.MinNative(low, mean), double.MaxNative(high, mean));
            }

            (extremes[0], extremes[1]) = (Math.Max(extremes[0], -low), Math.Max(extremes[1], high));
        }

        communicator.AllReduce(extremes, Reduction.Max);
        return (-extremes[0], extremes[1]);
    }
}
