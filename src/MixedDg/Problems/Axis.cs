namespace MixedDg;

/// <summary>One axis of the box: its interval, its cells and its two sides.</summary>
/// <param name="From">The lower end.</param>
/// <param name="To">The upper end.</param>
/// <param name="Cells">The number of cells.</param>
public sealed record Axis(double From, double To, int Cells)
{
    /// <summary>The side at <see cref="From"/>; periodic by default.</summary>
    public Side Lower { get; init; } = new(Wall.Periodic);

    /// <summary>The side at <see cref="To"/>; periodic by default.</summary>
    public Side Upper { get; init; } = new(Wall.Periodic);

    /// <summary>An increasing map of s in [0, 1] onto [0, 1] that places the nodes.</summary>
    public Formula? Grading { get; init; }

    /// <summary>The cells' ends, from <see cref="From"/> to <see cref="To"/>, instead of a grading.</summary>
    public IReadOnlyList<double>? Nodes { get; init; }

    /// <summary>Side 0 is the lower, and side 1 the upper.</summary>
    internal Side End(int side) => side == 0 ? Lower : Upper;

    internal double Position(int side) => side == 0 ? From : To;
}
