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

        if (system.Space.Diagonal is { } symbol)
        {
            return AdvanceDiagonal(symbol, matrix, step.Size, u, next);
        }

        FindRate(u, next, _rate ??= system.Space.NewField());
        system.Solver.Solve(matrix, _rate, next, StepEquation.ScaleOf(norm) / step.Size);
        return Vectors.AddAndSquare(step.Size, next.Span, u.Span, next.Span);
    }

    private double AdvanceDiagonal(Field symbol, StepMatrix matrix, double size, Field u, Field next)
    {
        double square = 0;
        for (int start = 0; start < u.Length; start += WeightedSum.Piece)
        {
            int length = Math.Min(WeightedSum.Piece, u.Length - start);
            square += DiagonalLoops.Advance(
                _model.Growth, _model.Stiffness, matrix.Alpha / size, matrix.Gamma / size,
                symbol.Slice(start, length), u.Slice(start, length), _b.Evaluate(start, length), _r.Evaluate(start, length), next.Slice(start, length));
        }

        return square;
    }

    private void FindRate(Field u, Field work, Field rate)
    {
        if (system.Space.Diagonal is { } symbol)
        {
            for (int start = 0; start < u.Length; start += WeightedSum.Piece)
            {
                int length = Math.Min(WeightedSum.Piece, u.Length - start);
                DiagonalLoops.Rate(
                    _model.Growth, _model.Stiffness, symbol.Slice(start, length), u.Slice(start, length), _b.Evaluate(start, length), _r.Evaluate(start, length), rate.Slice(start, length));
            }

            return;
        }

        system.Space.Apply(u, work, transposed: false);
        _b.AddTo(work);
        system.Space.Apply(work, rate, transposed: true);
        system.Space.AddPenalty(1, u, rate);
        _r.Add(-_model.Stiffness, rate).Add(_model.Growth, u).CopyTo(rate);
    }
}
