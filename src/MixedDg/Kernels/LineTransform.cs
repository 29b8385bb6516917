using System.Runtime.CompilerServices;

namespace MixedDg.Kernels;

/// <summary>An orthogonal map of every line along one axis of an array [outer][length][inner].</summary>
internal abstract class LineTransform
{
    /// <summary>Forward goes from cells to eigenvectors. The destination may be the source.</summary>
    public abstract void Apply(bool forward, Field source, Field destination, int inner, int outer);
}

/// <summary>Takes the lines two registers wide at a time, through buffers that hold one batch.</summary>
[SkipLocalsInit]
internal abstract unsafe class BatchedLineTransform<V>(int length) : LineTransform
    where V : unmanaged, ILanes<V>
{
    protected static int Lanes => 2 * Simd.Count<V>();

    protected int Length => length;

    public sealed override void Apply(bool forward, Field source, Field destination, int inner, int outer)
    {
        if (inner == 1)
        {
            for (nint line = 0; line < outer; line += Lanes)
            {
                int count = (int)Math.Min(Lanes, outer - line);
                Transform(forward, new(source.Pointer + (line * length), length, 1, count), new(destination.Pointer + (line * length), length, 1, count));
            }

            return;
        }

        for (nint plane = 0; plane < outer; plane++)
        {
            for (int line = 0; line < inner; line += Lanes)
            {
                nint start = (plane * length * inner) + line;
                int count = Math.Min(Lanes, inner - line);
                Transform(forward, new(source.Pointer + start, 1, inner, count), new(destination.Pointer + start, 1, inner, count));
            }
        }
    }

    protected abstract void Transform(bool forward, LineBatch<V> source, LineBatch<V> destination);
}
