using MixedDg.Kernels;

namespace MixedDg.Solvers;

/// <summary>Solves S x = rhs, or approximates that as a preconditioner.</summary>
internal interface IStepSolver
{
    /// <summary>The iterations so far, of every solve.</summary>
    long Iterations { get; }

    /// <summary>
    /// The two fields must differ. An iteration stops once its error is below its tolerance times the larger
    /// of ‖x‖ and <paramref name="scale"/>, and throws <see cref="SolverException"/> if it cannot get there.
    /// </summary>
    void Solve(StepMatrix matrix, Field rhs, Field x, double scale);
}
