using MixedDg.Kernels;
using MixedDg.Problems;
using MixedDg.Solvers;

namespace MixedDg.Evolution;

/// <summary>
/// The θ scheme, solved for the increment: S δ = Δt (rate + G N̄), with S = 1 + θΔt (c (AᵀA + P) − M) and the rate
/// −c (Aᵀ (A u + b) + P u) + M u + r, where b and r are weighted by 1 − θ and θ.
/// </summary>
internal sealed class ThetaScheme(DiscreteSystem system, double theta) : ITimeScheme
{
    private readonly Model _model = system.Plan.Model;
    private readonly WeightedSum _b = new();
    private readonly WeightedSum _r = new();
    private Field? _rate;

    public int Order => theta == 0.5 ? 2 : 1;

    public double Advance(Field u, double norm, TimeStep step, Field next, Estimate? estimate)
    {
        var matrix = new StepMatrix(1 - (theta * step.Size * _model.Growth), 0, theta * step.Size * _model.Stiffness);
        system.Forcing.AddB(system.Forcing.AddB(_b.Clear(), step.From, 1 - theta), step.To, theta);
        system.Forcing.AddR(system.Forcing.AddR(_r.Clear(), step.From, 1 - theta), step.To, theta);
        if (system.Implicit is var (equation, iteration))
        {
            FindRate(u, next, equation.Rate);
            equation.Begin(u, norm, step.From, step.Size, matrix);
            double tolerance = Math.Max(system.Plan.Problem.Solver.NonlinearTolerance * Math.Max(1, norm), estimate?.Accuracy ?? 0);
            return Vectors.AddAndSquare(1, iteration.Solve(tolerance, estimate?.Guess).Span, u.Span, next.Span);
        }

        if (system.Space.Diagonal is { } diagonal)
        {
            return AdvanceDiagonal(diagonal, matrix, step.Size, u, next);
        }

        FindRate(u, next, _rate ??= system.Space.NewField());
        system.Solver.Solve(matrix, _rate, next, StepEquation.ScaleOf(norm) / step.Size);
        return Vectors.AddAndSquare(step.Size, next.Span, u.Span, next.Span);
    }

    private double AdvanceDiagonal(EigenRepresentation space, StepMatrix matrix, double size, Field u, Field next)
    {
        double square = 0;
        foreach (Chunk chunk in space.Chunks)
        {
            square += DiagonalLoops.Advance(
                _model.Growth, _model.Stiffness, matrix.Alpha / size, matrix.Gamma / size,
                space.Symbol(chunk), chunk.Of(u), _b.Evaluate(chunk.Offset, chunk.Length), _r.Evaluate(chunk.Offset, chunk.Length), chunk.Of(next));
        }

        return square;
    }

    private void FindRate(Field u, Field work, Field rate) => system.Space.FindRate(_model.Growth, _model.Stiffness, u, _b, _r, work, rate);
}
