using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>The walls by which B differs from the diagonalised H, in the eigenbasis. Every rank holds whole wall vectors.</summary>
internal sealed class WallPorts
{
    /// <summary>Axes are chosen by a mask with bit 0 for x.</summary>
    public const int AllAxes = 7;

    private readonly Box _box;
    private readonly int[] _extents = [1, 1, 1];
    private readonly List<Port> _ports = [];

    private WallPorts(IReadOnlyList<AxisOperator> axes, IReadOnlyList<AxisBasis> bases, EigenTransform transform)
    {
        _box = transform.Box;
        for (int axis = 0; axis < axes.Count; axis++)
        {
            _extents[axis] = axes[axis].Length;
        }

        for (int axis = 0; axis < axes.Count; axis++)
        {
            AxisOperator line = axes[axis];
            bool mirrored = line.Lower == line.Upper && bases[axis].EvenCount is not null;
            for (int side = 0; side < 2; side++)
            {
                if (line.End(side) != bases[axis].Axis.End(side))
                {
                    Interval support = !mirrored ? new(0, line.Length) : side == 0 ? new(0, bases[axis].EvenCount!.Value) : new(bases[axis].EvenCount!.Value, line.Length);
                    Add(transform, line, bases[axis].Axis, axis, mirrored ? 0 : side, mirrored ? side : 0, support, mirrored ? 2 : 1);
                }
            }
        }
    }

    public IReadOnlyList<Port> All => _ports;

    public int Length { get; private set; }

    public bool HasPenalty { get; private set; }

    public static WallPorts? For(IReadOnlyList<AxisOperator> axes, IReadOnlyList<AxisBasis> bases, EigenTransform transform) =>
        new WallPorts(axes, bases, transform) is { Length: > 0 } ports ? ports : null;

    public Field NewVector() => new(Length);

    /// <summary>Adds one row's part of a channel's traces.</summary>
    public void Trace(int axes, Channel channel, int row, ReadOnlySpan<double> line, Span<double> traces)
    {
        (int y, int z) = _box.Row(row);
        foreach (Port port in _ports)
        {
            if (Locate(port, axes, channel, y, z, out int at, out Interval part))
            {
                ReadOnlySpan<double> probe = port.Probe(channel).Span;
                if (port.Axis == 0)
                {
                    traces[at] += Vectors.Dot(probe[part.Start..], line.Slice(part.Start - _box.X.Start, part.Count));
                }
                else
                {
                    Vectors.Add(probe[part.Start], line, traces.Slice(at, line.Length));
                }
            }
        }
    }

    /// <summary>Adds to one row the transpose of a channel's trace, applied to weight · sources.</summary>
    public void Inject(int axes, Channel channel, int row, double weight, ReadOnlySpan<double> sources, Span<double> line)
    {
        (int y, int z) = _box.Row(row);
        foreach (Port port in _ports)
        {
            if (Locate(port, axes, channel, y, z, out int at, out Interval part))
            {
                ReadOnlySpan<double> probe = port.Probe(channel).Span;
                if (port.Axis == 0)
                {
                    Vectors.Add(weight * sources[at], probe[part.Start..], line.Slice(part.Start - _box.X.Start, part.Count));
                }
                else
                {
                    Vectors.Add(weight * probe[part.Start], sources[at..], line);
                }
            }
        }
    }

    /// <summary>The sources that traces give in the mixed system.</summary>
    public void Couple(double s, double gamma, Field traces, Field sources)
    {
        foreach (Port port in _ports)
        {
            for (Channel channel = 0; (int)channel < port.Channels; channel++)
            {
                (Channel from, double weight) = port.Feed(channel, s, gamma);
                Vectors.Scale(weight, traces.Span[port.Start(from)..], sources.Slice(port.Start(channel), port.FaceLength));
            }
        }
    }

    // Finds where a row meets a port in a wall vector, and which entries of the probe it meets.
    private bool Locate(Port port, int axes, Channel channel, int y, int z, out int at, out Interval part)
    {
        part = port.Support.Intersect(port.Axis == 0 ? _box.X : port.Axis == 1 ? new(y, y + 1) : new(z, z + 1));
        at = port.Start(channel) + (port.Axis == 0 ? (z * _extents[1]) + y : ((port.Axis == 1 ? z : y) * _extents[0]) + _box.X.Start);
        return (axes >> port.Axis & 1) == 1 && (int)channel < port.Channels && part.Count > 0 && _box.X.Count > 0;
    }

    private void Add(EigenTransform transform, AxisOperator line, AxisOperator diagonalised, int axis, int side, int parity, Interval support, int walls)
    {
        int end = line.EndCell(side);
        double h = line.Mesh.Width(end);
        double ofSlope = diagonalised.End(side).TrialSlope - line.End(side).TrialSlope, ofValue = (line.End(side).Beta0 - diagonalised.End(side).Beta0) / h;
        Field value = transform.TransformLine(axis, (cell, mode) => cell == end ? line.Value(cell, side, mode) : 0);
        Field slope = transform.TransformLine(axis, (cell, mode) => cell == end ? (ofSlope * line.Slope(cell, side, mode)) + (ofValue * line.Value(cell, side, mode)) : 0);
        double valueNorm = Normalise(value, support), slopeNorm = Normalise(slope, support);
        var port = new Port(
            axis, parity, support, value, slope, walls * valueNorm * slopeNorm, walls * valueNorm * valueNorm * line.End(side).Beta1 / h,
            Length, (int)((long)_extents[0] * _extents[1] * _extents[2] / _extents[axis]));
        _ports.Add(port);
        (Length, HasPenalty) = (checked(Length + (port.Channels * port.FaceLength)), HasPenalty || port.Beta != 0);
    }

    private static double Normalise(Field row, Interval support)
    {
        Span<double> part = row.Slice(support.Start, support.Count);
        double norm = Math.Sqrt(Vectors.Dot(part, part));
        Vectors.Scale(norm > 0 ? 1 / norm : 0, part, part);
        return norm;
    }
}
