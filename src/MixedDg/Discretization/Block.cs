using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Discretization;

/// <summary>
/// One rank's cells. A field on it is stored [cz][mz][cy][my][mx][cx], for cells c and Legendre modes m, so that
/// a register holds one mode of neighbouring cells. Axes beyond the dimension have one cell and one mode.
/// </summary>
internal sealed class Block(AxisMesh[] meshes, int degree, Interval[] cells)
{
    public int Dimension { get; } = meshes.Length;

    public int Degree => degree;

    public int Modes => degree + 1;

    public int ModesPerCell => ModesAlong(0) * ModesAlong(1) * ModesAlong(2);

    public int Length => Extent(0) * Extent(1) * Extent(2);

    /// <summary>The number of rows of cells along x.</summary>
    public int Rows => Cells(1) * Cells(2);

    public AxisMesh[] Meshes => [.. meshes];

    /// <summary>Of the whole box.</summary>
    public double Volume
    {
        get
        {
            double volume = 1;
            for (int axis = 0; axis < Dimension; axis++)
            {
                volume *= meshes[axis].To - meshes[axis].From;
            }

            return volume;
        }
    }

    public static Block Of(IReadOnlyList<AxisOperator> axes, ProcessGrid grid, int rank)
    {
        var meshes = new AxisMesh[axes.Count];
        var cells = new Interval[axes.Count];
        for (int axis = 0; axis < axes.Count; axis++)
        {
            meshes[axis] = axes[axis].Mesh;
            cells[axis] = grid.Share(rank, axis, axes[axis].Cells);
        }

        return new(meshes, axes[0].Modes - 1, cells);
    }

    public AxisMesh Mesh(int axis) => meshes[axis];

    public ReadOnlySpan<double> Nodes(int axis) => axis < Dimension ? meshes[axis].Nodes : [0, 1];

    public int First(int axis) => axis < Dimension ? cells[axis].Start : 0;

    public int Cells(int axis) => axis < Dimension ? cells[axis].Count : 1;

    public int GlobalCells(int axis) => axis < Dimension ? meshes[axis].Cells : 1;

    public int ModesAlong(int axis) => axis < Dimension ? Modes : 1;

    public int Extent(int axis) => Cells(axis) * ModesAlong(axis);

    /// <summary>The global index of the block's cell at one side of an axis.</summary>
    public int EndCell(int axis, int side) => First(axis) + (side * (Cells(axis) - 1));

    /// <summary>The width of a cell, counted from the block's first.</summary>
    public double Width(int axis, int cell) => axis < Dimension ? meshes[axis].Width(First(axis) + cell) : 1;

    /// <summary>The product of a row's widths in y and z.</summary>
    public double CrossSection(int row) => Width(1, row % Cells(1)) * Width(2, row / Cells(1));

    /// <summary>The global number, x fastest, of a row's first cell.</summary>
    public long GlobalCell(int row) =>
        ((((long)(First(2) + (row / Cells(1))) * GlobalCells(1)) + First(1) + (row % Cells(1))) * GlobalCells(0))
        + First(0);

    /// <summary>Where a row's coefficients with one mode in z start. They continue [my][mx][cx].</summary>
    public int Offset(int row, int modeZ) =>
        ((((row / Cells(1) * ModesAlong(2)) + modeZ) * Cells(1)) + (row % Cells(1))) * ModesAlong(1) * Extent(0);

    /// <summary>The block of one dimension less, across an axis.</summary>
    public Block Face(int axis) =>
        new([.. meshes.Where((_, a) => a != axis)], degree, [.. cells.Where((_, a) => a != axis)]);

    /// <summary>
    /// For the block of a face across x: its own index for one in the field's order, where its first axis is
    /// [cell][mode].
    /// </summary>
    public int FromFaceAcrossX(int index)
    {
        int within = index % Extent(0);
        return index - within + (within % Modes * Cells(0)) + (within / Modes);
    }

    /// <summary>This rank's part of the integral of a field.</summary>
    public double Mass(ReadOnlySpan<double> field)
    {
        var job = new MassJob(this, field);
        return Team.Sum(ref job, Rows, 8L * Rows * Cells(0));
    }

    /// <summary>Copies one row of a field to the order [cx][mz][my][mx].</summary>
    public void CopyRowOut(ReadOnlySpan<double> field, int row, Span<double> byCell)
    {
        for (int mode = 0, count = ModesPerCell, length = Cells(0); mode < count; mode++)
        {
            ReadOnlySpan<double> line = field.Slice(LineOffset(row, mode), length);
            for (int cell = 0; cell < line.Length; cell++)
            {
                byCell[(cell * count) + mode] = line[cell];
            }
        }
    }

    /// <summary>The reverse of <see cref="CopyRowOut"/>.</summary>
    public void CopyRowIn(ReadOnlySpan<double> byCell, int row, Span<double> field)
    {
        for (int mode = 0, count = ModesPerCell, length = Cells(0); mode < count; mode++)
        {
            Span<double> line = field.Slice(LineOffset(row, mode), length);
            for (int cell = 0; cell < line.Length; cell++)
            {
                line[cell] = byCell[(cell * count) + mode];
            }
        }
    }

    /// <summary>Where one mode, numbered [mz][my][mx], of a row's cells starts.</summary>
    public int LineOffset(int row, int mode)
    {
        int plane = ModesAlong(0) * ModesAlong(1);
        return Offset(row, mode / plane) + (mode % plane * Cells(0));
    }

    private readonly ref struct MassJob(Block block, ReadOnlySpan<double> field) : ISumJob
    {
        private readonly ReadOnlySpan<double> _field = field;

        public double Term(int item)
        {
            ReadOnlySpan<double> means = _field.Slice(block.Offset(item, 0), block.Cells(0));
            double sum = 0;
            for (int cell = 0; cell < means.Length; cell++)
            {
                sum += means[cell] * Math.Sqrt(block.Width(0, cell));
            }

            return sum * Math.Sqrt(block.CrossSection(item));
        }
    }
}
