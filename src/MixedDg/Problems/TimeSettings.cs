namespace MixedDg;

/// <summary>A time scheme.</summary>
public enum TimeScheme
{
    /// <summary>The θ scheme, with the discrete gradient for nonlinear terms.</summary>
    Theta,

    /// <summary>Fourth-order exponential time differencing, where the operator diagonalises.</summary>
    Etdrk4,
}

/// <summary>The time interval [0, End] and how it is crossed.</summary>
/// <param name="End">The final time.</param>
/// <param name="Step">The step, shortened to land on the end; with a tolerance, the first step.</param>
public sealed record TimeSettings(double End, double Step)
{
    /// <summary>The scheme.</summary>
    public TimeScheme Scheme { get; init; }

    /// <summary>θ in [0, 1]; 1/2 is Crank–Nicolson.</summary>
    public double Theta { get; init; } = 0.5;

    /// <summary>The first steps that are taken as two backward-Euler halves; 0 by default, or 2 with random data.</summary>
    public int? DampedSteps { get; init; }

    /// <summary>If given, steps adapt so that each one's error, relative to the norm of u, stays below it.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Increasing times on which adaptive steps land exactly. Fixed steps ignore them.</summary>
    internal IReadOnlyList<double> OutputTimes { get; init; } = [];
}
