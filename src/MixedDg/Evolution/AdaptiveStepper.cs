using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Evolution;

/// <summary>
/// Steps chosen by step doubling: two halves give the result, and their distance from the whole step its error.
/// Sizes lie on the ladder first step · 2^(level/2), so that factorisations and weights are used again.
/// </summary>
internal sealed class AdaptiveStepper(DiscreteSystem system) : Stepper(system)
{
    private const double Safety = 0.9;
    private const int MostRejections = 60;

    // A solution that starts from 0 has no relative error, so below this root mean square the error is absolute.
    private const double LeastSize = 1e-6;

    private readonly Field _whole = system.Space.NewField();
    private readonly double _tolerance = system.Plan.Problem.Time.Tolerance!.Value;
    private readonly double _leastNorm = LeastSize * Math.Sqrt(Volume(system.Plan.Axes));

    public override void Step()
    {
        for (int rejections = 1; ; rejections++)
        {
            TimeStep step = Propose();
            double error, norm = 0;
            string? failure = null;
            try
            {
                norm = AdvanceByHalves(step);
                error = RelativeError(step, norm);
            }
            catch (SolverException exception)
            {
                (error, failure) = (double.PositiveInfinity, exception.Message);
            }

            double factor = Math.Clamp(Safety * Math.Pow(error, -1.0 / (Scheme.Order + 1)), 0.25, 1e6);
            int level = (int)Math.Floor((2 * Math.Log2(factor * step.Size / Plan.Step)) + 1e-9);
            if (error <= 1)
            {
                // A step that was cut short says little about the size that it was cut from.
                bool cut = step.Size < SizeAt(Level);
                Level = cut && factor >= 1 ? Level : Math.Min(level, Level + 2);
                Accept(step, norm);
                return;
            }

            if (rejections == MostRejections || step.Size < 1e-13 * Time)
            {
                throw new SolverException(
                    $"adaptive steps have shrunk to {step.Size:0.0e+0}, and {failure ?? $"the error is still {error:0.0e+0} times time.tolerance. The solution may be blowing up, or the data may jump here"}");
            }

            Level = Math.Min(level, Level - 1);
        }
    }

    private static double Volume(AxisOperator[] axes) => axes.Aggregate(1.0, (volume, axis) => volume * (axis.Mesh.To - axis.Mesh.From));

    private double SizeAt(int level) => Math.ScaleB(Plan.Step * ((level & 1) == 0 ? 1 : Math.Sqrt(2)), level >> 1);

    private TimeStep Propose()
    {
        double target = NextOutputTime(), left = target - Time, size = Math.Min(SizeAt(Level), Plan.StableStep);
        if (left <= Math.Min(1.05 * size, Plan.StableStep))
        {
            return new(Time, target, left);
        }

        size = Math.Min(size, left / 2);
        return new(Time, Time + size, size);
    }

    private double NextOutputTime()
    {
        IReadOnlyList<double> times = Plan.Problem.Time.OutputTimes;
        int low = 0, high = times.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] <= Time ? (middle + 1, high) : (low, middle);
        }

        return low < times.Count ? Math.Min(times[low], Plan.Problem.Time.End) : Plan.Problem.Time.End;
    }

    // Richardson's estimate of the error of the two halves, over what is allowed.
    private double RelativeError(TimeStep step, double norm)
    {
        double allowed = _tolerance * Math.Max(Math.Max(Norm, norm), _leastNorm) * ((1 << Scheme.Order) - 1);
        Advance(U, Norm, step, _whole, new Estimate(Next, 0.01 * allowed));
        return Math.Sqrt(System.Space.Communicator.Total(Vectors.AddAndSquare(-1, Next.Span, _whole.Span, _whole.Span))) / allowed;
    }
}
