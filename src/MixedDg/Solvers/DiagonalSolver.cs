using MixedDg.Kernels;

namespace MixedDg.Solvers;

/// <summary>The solve in an eigenbasis that diagonalises B: a division.</summary>
internal sealed class DiagonalSolver(Field symbol) : IStepSolver
{
    public long Iterations => 0;

    public void Solve(StepMatrix matrix, Field rhs, Field x, double scale) => DiagonalLoops.Solve(matrix.Alpha, matrix.Eta, matrix.Gamma, symbol.Span, rhs.Span, x.Span);
}
