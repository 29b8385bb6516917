using MixedDg.Kernels.Dense;

namespace MixedDg.Kernels.Transforms;

/// <summary>
/// An orthogonal map of many lines. Forward goes from cells to eigenvectors; the two sides must not overlap.
/// </summary>
internal abstract class LineTransform
{
    /// <summary>
    /// Maps the rows of [line][element] to and from [panel][line][element within the panel], which is padded with
    /// zeros.
    /// </summary>
    public abstract void AlongRows(bool forward, Field cells, Field eigen, int lines);

    /// <summary>
    /// Maps outer · inner bundles of lines, each a panel wide, whose elements lie in one stretch after another.
    /// </summary>
    public abstract void AcrossPanels(
        bool forward,
        ReadOnlySpan<Stretch> cells,
        ReadOnlySpan<Stretch> eigen,
        int outer,
        int inner
    );

    /// <summary>
    /// For a plan with <see cref="FourierPlan.Sampling"/>: takes panels as <see cref="AlongRows"/> does to the points,
    /// applies a map there and returns, while a batch is in the cache. The two fields may be one.
    /// </summary>
    public virtual void ThroughPoints(PointMap map, Field from, Field to, int lines) =>
        throw new NotSupportedException();
}

/// <summary>Takes the lines two registers wide at a time, through buffers that hold one batch. Each further thread works on a twin.</summary>
internal abstract unsafe class BatchedLineTransform<V> : LineTransform
    where V : unmanaged, ILanes<V>
{
    private readonly Field _eigen;
    private readonly int[] _inOrder;
    private readonly PerWorker<BatchedLineTransform<V>> _twins;

    protected BatchedLineTransform(int length)
    {
        Length = length;
        _twins = new(() => Team.Worker == 0 ? this : Twin());
        _inOrder = new int[Panel.Count(length) * Panel.Width];
        _eigen = new Field((_inOrder.Length + Gemm.Overrun) * Lanes);
        for (int i = 0; i < _inOrder.Length; i++)
        {
            _inOrder[i] = i;
        }
    }

    protected static int Lanes => 2 * Simd.Count<V>();

    protected int Length { get; }

    /// <summary>The buffer on the side of the cells.</summary>
    protected abstract Complex<V>* Cells { get; }

    /// <summary>Whether it has <see cref="TransformInPanel"/>.</summary>
    protected virtual bool KeepsInBounds => false;

    /// <summary>Roughly what one element costs, in the units of a <see cref="Team"/>.</summary>
    protected virtual int Work => 8;

    public sealed override void AlongRows(bool forward, Field cells, Field eigen, int lines)
    {
        var job = new RowsJob(_twins, forward, cells, eigen, lines);
        Team.For(ref job, (lines + Lanes - 1) / Lanes, (long)lines * Length * Work);
    }

    public sealed override void AcrossPanels(
        bool forward,
        ReadOnlySpan<Stretch> cells,
        ReadOnlySpan<Stretch> eigen,
        int outer,
        int inner
    )
    {
        var job = new PanelsJob(_twins, forward, cells, eigen, inner);
        Team.For(ref job, outer * inner * (Panel.Width / Lanes), (long)outer * inner * Panel.Width * Length * Work);
    }

    public sealed override void ThroughPoints(PointMap map, Field from, Field to, int lines)
    {
        var job = new PointsJob(_twins, map, from, to, lines);
        Team.For(ref job, (lines + Lanes - 1) / Lanes, 2L * lines * Length * Work);
    }

    /// <summary>The same for one batch, of which so many lanes are in use.</summary>
    protected virtual void ThroughPoints(
        PointPolynomial? polynomial,
        Complex<V>* slopes,
        Complex<V>* eigen,
        int count
    ) => throw new NotSupportedException();

    /// <summary>The same transform with buffers of its own.</summary>
    protected abstract BatchedLineTransform<V> Twin();

    /// <summary>Where each element of a line is in <see cref="Cells"/>.</summary>
    protected abstract int[] CellSlots(bool forward);

    protected abstract void Transform(bool forward, Complex<V>* eigen);

    /// <summary>The same for eigenvectors that lie in consecutive rows of a panel. It writes nothing beyond them.</summary>
    protected virtual void TransformInPanel(bool forward, Complex<V>* eigen) => throw new NotSupportedException();

    private static void Move(
        bool gather,
        ReadOnlySpan<Stretch> stretches,
        int outer,
        int inner,
        int lane,
        ReadOnlySpan<int> slots,
        Complex<V>* buffer
    )
    {
        foreach (Stretch stretch in stretches)
        {
            LineBatch<V>.MoveAcross(
                gather,
                stretch.Start(outer, inner) + lane,
                (nint)stretch.ElementStride * Panel.Width,
                slots[..stretch.Count],
                buffer
            );
            slots = slots[stretch.Count..];
        }
    }

    private void Batch(bool forward, Field cells, Field eigen, int lines, nint line)
    {
        var buffer = (Complex<V>*)_eigen.Pointer;
        int count = (int)Math.Min(Lanes, lines - line);
        double* rows = cells.Pointer + (line * Length);
        double* panels = eigen.Pointer + (line * Panel.Width);
        if (forward)
        {
            LineBatch<V>.MoveAlong(true, rows, Length, Panel.Width, count, CellSlots(forward), Cells);
            Transform(forward, buffer);
            _eigen.Slice(Length * Lanes, (_inOrder.Length - Length) * Lanes).Clear();
        }

        LineBatch<V>.MoveAlong(!forward, panels, Panel.Width, (nint)lines * Panel.Width, count, _inOrder, buffer);
        if (!forward)
        {
            Transform(forward, buffer);
            LineBatch<V>.MoveAlong(false, rows, Length, Panel.Width, count, CellSlots(forward), Cells);
        }
    }

    private void Bundle(
        bool forward,
        ReadOnlySpan<Stretch> cells,
        ReadOnlySpan<Stretch> eigen,
        int outer,
        int inner,
        int lane
    )
    {
        // A bundle whose rows are consecutive needs no buffer on the side of the eigenvectors.
        bool direct = KeepsInBounds && eigen is [{ ElementStride: 1 }];
        var buffer = (Complex<V>*)(direct ? eigen[0].Start(outer, inner) + lane : _eigen.Pointer);
        if (forward)
        {
            Move(true, cells, outer, inner, lane, CellSlots(forward), Cells);
            Transform(forward, buffer, direct);
        }

        Move(!forward, direct ? [] : eigen, outer, inner, lane, _inOrder, buffer);
        if (!forward)
        {
            Transform(forward, buffer, direct);
            Move(false, cells, outer, inner, lane, CellSlots(forward), Cells);
        }
    }

    private void Transform(bool forward, Complex<V>* eigen, bool isInPanel)
    {
        if (isInPanel)
        {
            TransformInPanel(forward, eigen);
        }
        else
        {
            Transform(forward, eigen);
        }
    }

    private readonly struct PointsJob(
        PerWorker<BatchedLineTransform<V>> twins,
        PointMap map,
        Field from,
        Field to,
        int lines
    ) : IJob
    {
        public void Run(int start, int end)
        {
            BatchedLineTransform<V> mine = twins.Mine;
            var buffer = (Complex<V>*)mine._eigen.Pointer;
            nint stride = (nint)lines * Panel.Width;
            for (nint line = start * Lanes; line < end * Lanes; line += Lanes)
            {
                int count = (int)Math.Min(Lanes, lines - line);
                nint offset = line * Panel.Width;
                LineBatch<V>.MoveAlong(true, from.Pointer + offset, Panel.Width, stride, count, mine._inOrder, buffer);
                double* slopes = map.Slopes is null ? null : map.Slopes.Pointer + (line * mine.Length);
                mine.ThroughPoints(map.Polynomial, (Complex<V>*)slopes, buffer, count);
                mine._eigen.Slice(mine.Length * Lanes, (mine._inOrder.Length - mine.Length) * Lanes).Clear();
                LineBatch<V>.MoveAlong(false, to.Pointer + offset, Panel.Width, stride, count, mine._inOrder, buffer);
            }
        }
    }

    private readonly struct RowsJob(
        PerWorker<BatchedLineTransform<V>> twins,
        bool forward,
        Field cells,
        Field eigen,
        int lines
    ) : IJob
    {
        public void Run(int start, int end)
        {
            BatchedLineTransform<V> mine = twins.Mine;
            for (int batch = start; batch < end; batch++)
            {
                mine.Batch(forward, cells, eigen, lines, batch * Lanes);
            }
        }
    }

    private readonly ref struct PanelsJob(
        PerWorker<BatchedLineTransform<V>> twins,
        bool forward,
        ReadOnlySpan<Stretch> cells,
        ReadOnlySpan<Stretch> eigen,
        int inner
    ) : IJob
    {
        private readonly ReadOnlySpan<Stretch> _cells = cells;
        private readonly ReadOnlySpan<Stretch> _eigen = eigen;

        public void Run(int start, int end)
        {
            BatchedLineTransform<V> mine = twins.Mine;
            for (int batch = start; batch < end; batch++)
            {
                (int bundle, int part) = Math.DivRem(batch, Panel.Width / Lanes);
                mine.Bundle(forward, _cells, _eigen, bundle / inner, bundle % inner, part * Lanes);
            }
        }
    }
}
