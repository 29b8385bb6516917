namespace MixedDg.Parallel;

/// <summary>The part of a global array [z][y][x] that one rank stores, in that order.</summary>
internal readonly record struct Box(Interval X, Interval Y, Interval Z)
{
    public int Length => X.Count * Rows;

    public int Rows => Y.Count * Z.Count;

    public Box Intersect(Box other) => new(X.Intersect(other.X), Y.Intersect(other.Y), Z.Intersect(other.Z));

    public int Offset(int x, int y, int z) => ((((z - Z.Start) * Y.Count) + y - Y.Start) * X.Count) + x - X.Start;
}
