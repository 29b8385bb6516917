using MixedDg.Bases;
using MixedDg.Formulas;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers.Direct;

/// <summary>
/// Guards a factorisation that is exact but for round-off. Each matrix is tried once on a rough right-hand side; if
/// that loses digits, every solve with it is refined against the matrix-free operator, and fails if that does not help.
/// </summary>
/// <remarks>Higham, Accuracy and Stability of Numerical Algorithms, 2nd ed., chapter 12.</remarks>
internal sealed class RefinedSolver : IStepSolver
{
    private readonly Representation _space;
    private readonly IStepSolver _solver;
    private readonly RecentCache<StepMatrix, Verdict> _verdicts;
    private readonly Field _residual;
    private readonly Field _correction;
    private long _trialIterations;

    public RefinedSolver(Representation space, IStepSolver solver)
    {
        _space = space;
        _solver = solver;
        _residual = space.NewField();
        _correction = space.NewField();
        _verdicts = new(64, (_, _) => new Verdict());
    }

    /// <summary>Trials are left out, since a restart repeats them.</summary>
    public long Iterations => _solver.Iterations - _trialIterations;

    /// <summary>Adds a correction to x, and returns its relative size.</summary>
    public static double Apply(Field correction, Field x, double scale, ICommunicator communicator)
    {
        Span<double> squares =
        [
            Vectors.Dot(correction.Span, correction.Span),
            Vectors.AddAndSquare(1, correction.Span, x.Span, x.Span),
        ];
        communicator.AllReduce(squares, Reduction.Sum);
        return squares[0] == 0 ? 0 : Math.Sqrt(squares[0]) / Math.Max(Math.Sqrt(squares[1]), scale);
    }

    public void Solve(StepMatrix matrix, Field rhs, Field x, double scale)
    {
        Verdict verdict = _verdicts[matrix];
        verdict.Refine ??= LosesDigits(matrix, x);
        _solver.Solve(matrix, rhs, x, scale);
        var refinement = new Refinement();
        bool isDone = !verdict.Refine.Value;
        while (!isDone)
        {
            isDone = refinement.EndsWith(Correct(matrix, rhs, x, scale));
        }
    }

    private bool LosesDigits(StepMatrix matrix, Field x)
    {
        // It comes from the cells, since not every place in a vector of the eigenbasis is an unknown.
        Field trial = _space.NewField();
        Field rough = _space.Block.Length == _residual.Length ? _residual : new(_space.Block.Length);
        for (int i = 0; i < rough.Length; i++)
        {
            rough.Span[i] = Noise.Uniform(_space.Communicator.Rank, i);
        }

        _space.FromCells(rough, trial);
        long before = _solver.Iterations;
        _solver.Solve(matrix, trial, x, 0);
        double error = Correct(matrix, trial, x, 0);
        _trialIterations += _solver.Iterations - before;
        return !(error <= Refinement.Accurate);
    }

    // One step of refinement; returns its relative size.
    private double Correct(StepMatrix matrix, Field rhs, Field x, double scale)
    {
        matrix.Apply(_space, x, _correction, _residual);
        Vectors.Combine(1, rhs.Span, -1, _residual.Span, _residual.Span);
        _solver.Solve(matrix, _residual, _correction, scale);
        return Apply(_correction, x, scale, _space.Communicator);
    }

    private sealed class Verdict
    {
        public bool? Refine { get; set; }
    }
}
