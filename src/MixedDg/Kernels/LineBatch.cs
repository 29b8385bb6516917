using System.Runtime.CompilerServices;

namespace MixedDg.Kernels;

/// <summary>
/// Up to two registers' worth of parallel lines in a field: element i of line l is at l · lineStride + i · elementStride,
/// and one of the strides is 1. In a buffer, element i of all the lines is at slots[i], one line to a lane.
/// </summary>
internal readonly unsafe struct LineBatch<V>(double* start, nint lineStride, nint elementStride, int lines)
    where V : unmanaged, ILanes<V>
{
    public void Gather(ReadOnlySpan<int> slots, double* buffer)
    {
        int done = 0;
        fixed (int* table = slots)
        {
            if (lineStride == 1 && lines == 2 * Simd.Count<V>())
            {
                done = GatherRows(start, elementStride, table, slots.Length, buffer);
            }
            else if (elementStride == 1 && lines == 2 * Simd.Count<V>())
            {
                done = GatherColumns(start, lineStride, table, slots.Length, buffer);
            }
        }

        // Idle lanes are cleared, because a complex transform mixes each with a line in use.
        for (int i = done; i < slots.Length; i++)
        {
            ((Complex<V>*)buffer)[slots[i]] = default;
            double* to = buffer + ((nint)slots[i] * 2 * Simd.Count<V>()), from = start + (i * elementStride);
            for (int line = 0; line < lines; line++)
            {
                to[line] = from[line * lineStride];
            }
        }
    }

    public void Scatter(ReadOnlySpan<int> slots, double* buffer)
    {
        int done = 0;
        fixed (int* table = slots)
        {
            if (lineStride == 1 && lines == 2 * Simd.Count<V>())
            {
                done = ScatterRows(start, elementStride, table, slots.Length, buffer);
            }
            else if (elementStride == 1 && lines == 2 * Simd.Count<V>())
            {
                done = ScatterColumns(start, lineStride, table, slots.Length, buffer);
            }
        }

        for (int i = done; i < slots.Length; i++)
        {
            double* from = buffer + ((nint)slots[i] * 2 * Simd.Count<V>()), to = start + (i * elementStride);
            for (int line = 0; line < lines; line++)
            {
                to[line * lineStride] = from[line];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int GatherRows(double* field, nint stride, int* slots, int length, double* buffer)
    {
        for (int i = 0; i < length; i++, field += stride)
        {
            ((Complex<V>*)buffer)[slots[i]] = new(V.Load(field), V.Load(field + Simd.Count<V>()));
        }

        return length;
    }

    [MethodImpl(Simd.Hot)]
    private static int ScatterRows(double* field, nint stride, int* slots, int length, double* buffer)
    {
        for (int i = 0; i < length; i++, field += stride)
        {
            Complex<V> value = ((Complex<V>*)buffer)[slots[i]];
            value.Real.Store(field);
            value.Imaginary.Store(field + Simd.Count<V>());
        }

        return length;
    }

    [MethodImpl(Simd.Hot)]
    private static int GatherColumns(double* field, nint stride, int* slots, int length, double* buffer)
    {
        int width = Simd.Count<V>(), whole = length / width * width;
        for (int half = 0; half < 2; half++, field += width * stride, buffer += width)
        {
            for (int i = 0; i < whole; i += width)
            {
                V.Transpose(new StridedRows(field + i, stride), new SlottedRows(buffer, slots + i));
            }
        }

        return whole;
    }

    [MethodImpl(Simd.Hot)]
    private static int ScatterColumns(double* field, nint stride, int* slots, int length, double* buffer)
    {
        int width = Simd.Count<V>(), whole = length / width * width;
        for (int half = 0; half < 2; half++, field += width * stride, buffer += width)
        {
            for (int i = 0; i < whole; i += width)
            {
                V.Transpose(new SlottedRows(buffer, slots + i), new StridedRows(field + i, stride));
            }
        }

        return whole;
    }

    private readonly struct StridedRows(double* first, nint stride) : IRows
    {
        [MethodImpl(Simd.Inline)]
        public double* Row(int index) => first + (index * stride);
    }

    private readonly struct SlottedRows(double* buffer, int* slots) : IRows
    {
        [MethodImpl(Simd.Inline)]
        public double* Row(int index) => (double*)((Complex<V>*)buffer + slots[index]);
    }
}
