using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// Newton's method on F = image − δ, damped by pseudo-transient continuation: (J + μ) d = F is an implicit step of the flow δ′ = F.
/// That flow descends the functional whose stationary points solve the step, so unlike a line search on ‖F‖ it passes
/// the folds of a long, non-convex step. μ rises where the linear model fails, and falls to 0 near the solution.
/// </summary>
internal sealed class NewtonKrylov
{
    private const int Limit = 400;
    private const int LinearLimit = 90;
    private const double LeastDamping = 0.01;
    private const double MostDamping = 1e12;

    private readonly StepEquation _equation;
    private readonly LinearisedTerm _derivative;
    private readonly StepJacobian _jacobian;
    private readonly Field _residual;
    private readonly Field _direction;
    private readonly Field _trial;

    public NewtonKrylov(StepEquation equation)
    {
        (_equation, _derivative) = (equation, equation.NewDerivative());
        _jacobian = new StepJacobian(equation, _derivative);
        (_residual, _direction, _trial) = (equation.Space.NewField(), equation.Space.NewField(), equation.Space.NewField());
    }

    public long Iterations { get; private set; }

    public long LinearIterations => _jacobian.Iterations;

    /// <summary>Starts from δ. Ends with N̄ evaluated at δ, and the solution in the image.</summary>
    public void Solve(Field delta, Field image, double tolerance)
    {
        _equation.StartAfresh();
        double first = _equation.Map(delta, image), change = first, damping = 0;
        bool moved = true;
        for (int done = 0; !(change <= tolerance); done++, Iterations++)
        {
            if (done == Limit || damping > MostDamping || !double.IsFinite(change))
            {
                throw NonlinearFailure.Of("Newton's method", done, first, change, tolerance);
            }

            if (moved)
            {
                Vectors.Combine(1, image.Span, -1, delta.Span, _residual.Span);
                _equation.Linearise(_derivative, delta);
            }

            double forcing = damping > 0 ? 0.05 : Math.Clamp(Math.Max(change / first, 0.3 * tolerance / change), 1e-4, 0.05);
            double unsolved = _jacobian.Solve(damping, _residual, _direction, forcing, LinearLimit);
            Vectors.Combine(1, delta.Span, 1, _direction.Span, _trial.Span);
            double reached = _equation.Map(_trial, image);
            (double misfit, double descent) = Judge(image, damping);
            moved = reached <= tolerance || reached < change / 2 || (unsolved < 0.5 && misfit < 0.7 * change && (descent > 0 || damping == 0));
            if (moved)
            {
                _trial.Span.CopyTo(delta.Span);
                damping = misfit > 0.35 * change ? damping : damping > LeastDamping ? damping / 3 : 0;
                change = reached;
            }
            else
            {
                _equation.StartAfresh();
                damping = Math.Max(4 * damping, 5 * LeastDamping);
            }
        }
    }

    // The linear model predicts a new F of μ d. Gives the distance from that, and (d, F), which is positive along the flow.
    private (double Misfit, double Descent) Judge(Field image, double damping)
    {
        Span<double> sums = [0, Vectors.Dot(_direction.Span, _residual.Span)];
        Vectors.Combine(damping, _direction.Span, 1, _trial.Span, _direction.Span);
        sums[0] = Vectors.AddAndSquare(-1, image.Span, _direction.Span, _direction.Span);
        _equation.Space.Communicator.AllReduce(sums, Reduction.Sum);
        return (Math.Sqrt(sums[0]), sums[1]);
    }
}
