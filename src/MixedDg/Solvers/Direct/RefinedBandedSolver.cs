using MixedDg.Bases;
using MixedDg.Kernels;

namespace MixedDg.Solvers.Direct;

/// <summary>
/// The banded solve, refined in mixed form where it is ill-conditioned. With q as an unknown of its own, a residual has
/// the round-off of A alone; that of S, with AᵀA, is too rough for the factors to invert on a very fine mesh.
/// </summary>
/// <param name="space">The cells.</param>
/// <param name="banded">The factorisation.</param>
/// <param name="mean">If given, the solution's mean is left 0; see <see cref="MeanFreeSolver"/>.</param>
/// <param name="normOfA">A bound on ‖A‖.</param>
internal sealed class RefinedBandedSolver(Representation space, BandedSolver banded, MeanMode? mean, double normOfA)
    : IStepSolver
{
    // The size of √γ ‖A‖ up to which the factors alone give ten digits.
    private const double WellConditioned = 1e3;

    private readonly Field _q = space.NewField();
    private readonly Field _first = space.NewField();
    private readonly Field _second = space.NewField();
    private readonly WeightedSum _sum = new();

    public long Iterations => 0;

    /// <summary>Whether it is only a preconditioner, which stops where refinement stalls.</summary>
    public bool IsApproximate { get; init; }

    public void Solve(StepMatrix matrix, Field rhs, Field x, double scale)
    {
        double s = Math.Sqrt(matrix.Gamma);
        rhs.Span.CopyTo(_first.Span);
        _second.Span.Clear();
        Invert(matrix, x, _q);
        var refinement = new Refinement();
        while (s * normOfA > WellConditioned)
        {
            // The residuals of α x + η A x + γ P x + s Aᵀ q = rhs and of s A x − q = 0.
            space.Apply(x, _second, transposed: false);
            space.Apply(_q, _first, transposed: true);
            _sum.Clear().Add(1, rhs).Add(-matrix.Alpha, x).Add(-matrix.Eta, _second).Add(-s, _first).CopyTo(_first);
            space.AddPenalty(-matrix.Gamma, x, _first);
            Vectors.Combine(1, _q.Span, -s, _second.Span, _second.Span);
            Invert(matrix, _first, _second);
            Vectors.Add(1, _second.Span, _q.Span);
            double error = RefinedSolver.Apply(_first, x, scale, space.Communicator);
            if ((IsApproximate && refinement.StallsAt(error)) || refinement.EndsWith(error))
            {
                return;
            }
        }
    }

    private void Invert(StepMatrix matrix, Field u, Field p)
    {
        mean?.Set(_first, 0);
        mean?.Set(_second, 0);
        banded.Solve(matrix, _first, _second, u, p);
        mean?.Set(u, 0);
        mean?.Set(p, 0);
    }
}
