using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// The distributed change from cells to the tensor product of the axes' eigenvectors. Before each axis's turn the ranks
/// transpose so that they hold whole lines along it, and the result stays as the last axis left it.
/// </summary>
internal sealed class EigenTransform
{
    private readonly IReadOnlyList<AxisBasis> _bases;
    private readonly ProcessGrid _grid;
    private readonly LineTransform[] _lines;
    private readonly Transposition?[] _transpositions;
    private readonly Box[] _boxes;
    private readonly Field?[] _scratch = new Field?[2];
    private readonly int _longest;
    private readonly int _transpositionCount;

    public EigenTransform(IReadOnlyList<AxisBasis> bases, ProcessGrid grid, ICommunicator communicator)
    {
        (_bases, _grid) = (bases, grid);
        (_lines, _transpositions, _boxes) = (new LineTransform[bases.Count], new Transposition?[bases.Count], new Box[bases.Count]);
        _longest = CellBox(communicator.Rank).Length;
        for (int axis = 0; axis < bases.Count; axis++)
        {
            int stage = axis;
            (_lines[axis], _boxes[axis]) = (bases[axis].CreateTransform(modeMajor: axis == 0), LineBox(communicator.Rank, axis));
            _longest = Math.Max(_longest, _boxes[axis].Length);
            if (grid.Count(axis) > 1 || (axis == 1 && grid.Count(0) > 1))
            {
                _transpositionCount++;
                _transpositions[axis] = axis == 0
                    ? new Transposition(communicator, CellBox, rank => ByModes(new(0, bases[0].Axis.Cells), LineBox(rank, 0)))
                    : new Transposition(communicator, rank => LineBox(rank, stage - 1), rank => LineBox(rank, stage));
            }
        }
    }

    /// <summary>This rank's eigenvectors.</summary>
    public Box Box => _boxes[^1];

    public void Forward(Field cells, Field eigen)
    {
        Field current = cells;
        for (int axis = 0, done = 0; axis < _lines.Length; axis++)
        {
            if (_transpositions[axis] is { } transposition)
            {
                transposition.Apply(true, current, current = Target(++done, eigen));
            }

            Transform(true, axis, current, current = Target(done, eigen));
        }
    }

    public void Backward(Field eigen, Field cells)
    {
        Field current = eigen;
        for (int axis = _lines.Length - 1, done = 0; axis >= 0; axis--)
        {
            Transform(false, axis, current, current = Target(done, cells));
            _transpositions[axis]?.Apply(false, current, current = Target(++done, cells));
        }
    }

    /// <summary>One axis's eigenvector coefficients of a 1D field that is given by cell and mode.</summary>
    public Field TransformLine(int axis, Func<int, int, double> coefficient)
    {
        AxisOperator line = _bases[axis].Axis;
        var field = new Field(line.Length);
        for (int i = 0; i < field.Length; i++)
        {
            field.Span[i] = axis == 0 ? coefficient(i % line.Cells, i / line.Cells) : coefficient(i / line.Modes, i % line.Modes);
        }

        _lines[axis].Apply(true, field, field, 1, 1);
        return field;
    }

    private Field Target(int transpositionsDone, Field last) =>
        transpositionsDone == _transpositionCount ? last : _scratch[transpositionsDone % 2] ??= new Field(_longest);

    private void Transform(bool forward, int axis, Field source, Field destination)
    {
        Box box = _boxes[axis];
        int inner = axis == 0 ? 1 : box.X.Count * (axis == 2 ? box.Y.Count : 1);
        if (box.Length > 0)
        {
            _lines[axis].Apply(forward, source, destination, inner, box.Length / (inner * box[axis].Count));
        }
    }

    private Interval Whole(int axis) => new(0, axis < _bases.Count ? _bases[axis].Axis.Length : 1);

    private Interval Own(int rank, int axis) => axis < _bases.Count ? _grid.Share(rank, axis, _bases[axis].Axis.Cells).Times(_bases[axis].Axis.Modes) : Whole(axis);

    // Until x is transformed, its modes are rows of their own, and only its cells are split.
    private Box ByModes(Interval cells, Box box) => new(cells, box.Y.Times(_bases[0].Axis.Modes), box.Z);

    private Box CellBox(int rank) => ByModes(_grid.Share(rank, 0, _bases[0].Axis.Cells), new(default, Own(rank, 1), Own(rank, 2)));

    // What a rank holds while an axis is whole.
    private Box LineBox(int rank, int axis)
    {
        if (axis == 0)
        {
            return new(Whole(0), Own(rank, 1).Share(_grid.Coordinate(rank, 0), _grid.Count(0)), Own(rank, 2));
        }

        // Shares of x are whole batches of lines, where that costs little balance.
        int parts = _grid.Count(0) * _grid.Count(1), length = Whole(0).Count, unit = length / parts >= 128 ? 2 * Simd.MostLanes : 1;
        Interval x = new Interval(0, (length + unit - 1) / unit).Share(rank % parts, parts).Times(unit).Intersect(Whole(0));
        return axis == 1 ? new(x, Whole(1), Own(rank, 2)) : new(x, Whole(1).Share(_grid.Coordinate(rank, 2), _grid.Count(2)), Whole(2));
    }
}
