namespace MixedDg.Solvers.Direct;

/// <summary>Decides when the iterative refinement of one solve ends, from the relative sizes of its corrections.</summary>
internal struct Refinement()
{
    public const double Accurate = 1e-10;
    private const double Unacceptable = 1e-6;

    // At the floor that round-off sets, corrections are random, and one may be several times their usual size.
    private const int MostStalls = 3;

    private double _before = double.PositiveInfinity;
    private int _stalls;

    public readonly bool StallsAt(double error) => error > _before / 2;

    /// <exception cref="SolverException">It has stalled far from the solution.</exception>
    public bool EndsWith(double error)
    {
        bool stalls = StallsAt(error);
        _before = Math.Min(_before, error);
        if (stalls && error > Unacceptable && ++_stalls == MostStalls)
        {
            throw new SolverException(
                $"the direct solve has a relative error of {error:0.0e+0} from round-off, "
                    + "which refinement does not reduce. Use fewer cells or a smaller time.step"
            );
        }

        return !(error > (stalls ? Unacceptable : Accurate));
    }
}
