using System.Runtime.CompilerServices;
using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>The walls by which B differs from the diagonalised H, in the eigenbasis. Every rank holds whole wall vectors.</summary>
internal sealed class WallPorts
{
    /// <summary>Axes are chosen by a mask with bit 0 for x.</summary>
    public const int AllAxes = 7;

    private readonly int _last;
    private readonly int[] _extents = [1, 1, 1];
    private readonly List<Port> _ports = [];

    public WallPorts(IReadOnlyList<AxisOperator> axes, IReadOnlyList<AxisBasis> bases, EigenTransform transform)
    {
        _last = axes.Count - 1;
        for (int axis = 0; axis < axes.Count; axis++)
        {
            _extents[axis] = axis == 0 ? Panel.Count(axes[0].Length) * Panel.Width : axes[axis].Length;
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

    public List<Port> All => _ports;

    public int Length { get; private set; }

    public Field NewVector() => new(Length);

    /// <summary>The place of an eigenvector in a face across one axis, whose own index is ignored.</summary>
    public int FaceIndex(int axis, int x, int y, int z) =>
        axis == 0 ? (y * _extents[2]) + z
        : axis == _last ? (_last == 2 ? y * _extents[0] : 0) + x
        : (((x / Panel.Width * _extents[2]) + z) * Panel.Width) + (x % Panel.Width);

    /// <summary>Adds one chunk's part of a channel's traces.</summary>
    [MethodImpl(Simd.Hot)]
    public void Trace(int axes, Channel channel, Chunk chunk, ReadOnlySpan<double> values, Span<double> traces)
    {
        foreach (Port port in _ports)
        {
            if (!Meets(port, axes, channel, chunk, out Interval part))
            {
                continue;
            }

            ReadOnlySpan<double> probe = port.Probe(channel).Span;
            Span<double> face = traces[FaceIndex(port, channel, chunk)..];
            if (port.Axis == 0)
            {
                Panel.AddRowDots(values, probe[chunk.Column..], face);
            }
            else if (port.Axis == _last)
            {
                Panel.AddColumnSums(values.Slice((part.Start - chunk.Along.Start) * Panel.Width, part.Count * Panel.Width), probe[part.Start..], face);
            }
            else
            {
                Vectors.Add(probe[chunk.Middle], values, face[..values.Length]);
            }
        }
    }

    /// <summary>Adds to one chunk the transpose of a channel's trace, applied to weight · sources.</summary>
    [MethodImpl(Simd.Hot)]
    public void Inject(int axes, Channel channel, Chunk chunk, double weight, ReadOnlySpan<double> sources, Span<double> values)
    {
        foreach (Port port in _ports)
        {
            if (!Meets(port, axes, channel, chunk, out Interval part))
            {
                continue;
            }

            ReadOnlySpan<double> probe = port.Probe(channel).Span, face = sources[FaceIndex(port, channel, chunk)..];
            if (port.Axis == 0)
            {
                Panel.AddOuter(weight, face, probe[chunk.Column..], values);
            }
            else if (port.Axis == _last)
            {
                Panel.AddOuter(weight, probe[part.Start..], face, values.Slice((part.Start - chunk.Along.Start) * Panel.Width, part.Count * Panel.Width));
            }
            else
            {
                Vectors.Add(weight * probe[chunk.Middle], face, values);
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

    // Gives the entries of the port's probe that the chunk meets.
    [MethodImpl(Simd.Inline)]
    private bool Meets(Port port, int axes, Channel channel, Chunk chunk, out Interval part)
    {
        part = port.Support.Intersect(port.Axis == 0 ? new(chunk.Column, chunk.Column + Panel.Width) : port.Axis == _last ? chunk.Along : new(chunk.Middle, chunk.Middle + 1));
        return (axes >> port.Axis & 1) == 1 && (int)channel < port.Channels && part.Count > 0;
    }

    // A face across x is ordered [y][z], one across the last axis [y][x], and one across y in 3D as a vector is.
    [MethodImpl(Simd.Inline)]
    private int FaceIndex(Port port, Channel channel, Chunk chunk) => port.Start(channel) + (
        port.Axis == 0 ? (chunk.Middle * _extents[_last]) + chunk.Along.Start
        : port.Axis == _last ? (chunk.Middle * _extents[0]) + chunk.Column
        : (chunk.Column * _extents[2]) + (chunk.Along.Start * Panel.Width));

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
        Length = checked(Length + (port.Channels * port.FaceLength));
    }

    private static double Normalise(Field row, Interval support)
    {
        row.Span[..support.Start].Clear();
        row.Span[support.End..].Clear();
        Span<double> part = row.Slice(support.Start, support.Count);
        double norm = Math.Sqrt(Vectors.Dot(part, part));
        Vectors.Scale(norm > 0 ? 1 / norm : 0, part, part);
        return norm;
    }
}
