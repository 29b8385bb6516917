using System.Runtime.CompilerServices;

namespace MixedDg.Kernels.Sweeps;

/// <summary>
/// Sum factorisation on a tile: a few neighbouring cells along x, one to a lane. A matrix is [point][mode],
/// and every innermost length is a whole number of registers. The points are symmetric about the cell's middle, so a
/// point and its mirror image share the sums over the even and the odd modes, which halves the work.
/// </summary>
internal abstract class TileKernel
{
    // Up to so many modes, a polynomial's values never leave the registers.
    private const int MostInRegisters = 5;

    public static TileKernel Create(int modes) => Simd.Specialize<TileKernel, Factory>(default, modes);

    /// <summary>
    /// Copies [mode][cell] of a field to [mode][width], times factor · scales[cell]. Lanes past the last cell repeat
    /// it. Meanwhile it fetches the same part of the lines that follow.
    /// </summary>
    public abstract void Gather(
        ReadOnlySpan<double> field,
        int pitch,
        int lines,
        int cells,
        ReadOnlySpan<double> scales,
        double factor,
        Span<double> tile,
        int width
    );

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    public abstract void Scatter(
        ReadOnlySpan<double> tile,
        int width,
        ReadOnlySpan<double> scales,
        double factor,
        Span<double> field,
        int pitch,
        int lines,
        int cells
    );

    /// <summary>[outer][mode][inner] to [outer][point][inner].</summary>
    public abstract void Expand(Field matrix, Field source, Field destination, int outer, int inner);

    /// <summary>[outer][point][inner] to [outer][mode][inner], by the matrix's transpose.</summary>
    public abstract void Contract(Field matrix, Field source, Field destination, int outer, int inner);

    /// <summary>
    /// Expands u and δ, evaluates (Φ(u + δ) − Φ(u))/δ for the polynomial Φ, and contracts into u.
    /// With no δ it evaluates the polynomial itself.
    /// </summary>
    public abstract void Polynomial(
        Field basis,
        Field weighted,
        Field coefficients,
        Field u,
        Field? delta,
        int outer,
        int inner
    );

    /// <summary>Expands u, and sums a polynomial of it with weights ordered [outer][point][inner].</summary>
    public abstract double Integral(Field basis, Field coefficients, Field u, Field weights, int outer, int inner);

    private struct Plain;

    private struct Quotient;

    private readonly struct Factory : IKernelFactory<TileKernel>
    {
        public TileKernel Create<V, M>()
            where V : unmanaged, ILanes<V>
            where M : unmanaged => new Kernel<V, M>();
    }

    [SkipLocalsInit]
    private sealed unsafe class Kernel<V, M> : TileKernel
        where V : unmanaged, ILanes<V>
        where M : unmanaged
    {
        [MethodImpl(Simd.Hot)]
        public override void Gather(
            ReadOnlySpan<double> field,
            int pitch,
            int lines,
            int cells,
            ReadOnlySpan<double> scales,
            double factor,
            Span<double> tile,
            int width
        )
        {
            fixed (
                double* from = field,
                    scale = scales,
                    to = tile
            )
            {
                double last = scale[cells - 1] * factor;
                for (nint cell = cells - (cells % Simd.Count<V>()); cell < width; cell += Simd.Count<V>())
                {
                    for (nint line = 0; line < lines; line++)
                    {
                        V.Broadcast(from[(line * pitch) + cells - 1] * last).Store(to + (line * width) + cell);
                    }
                }

                Copy(from, pitch, to, width, lines, cells, scale, factor, from + (lines * pitch), pitch);
            }
        }

        public override void Scatter(
            ReadOnlySpan<double> tile,
            int width,
            ReadOnlySpan<double> scales,
            double factor,
            Span<double> field,
            int pitch,
            int lines,
            int cells
        )
        {
            fixed (
                double* from = tile,
                    scale = scales,
                    to = field
            )
            {
                Copy(from, width, to, pitch, lines, cells, scale, factor, to + (lines * pitch), pitch);
            }
        }

        public override void Expand(Field matrix, Field source, Field destination, int outer, int inner) =>
            Expand(matrix, source.Pointer, destination.Pointer, outer, inner);

        public override void Contract(Field matrix, Field source, Field destination, int outer, int inner) =>
            Contract(matrix, source.Pointer, destination.Pointer, outer, inner);

        public override void Polynomial(
            Field basis,
            Field weighted,
            Field coefficients,
            Field u,
            Field? delta,
            int outer,
            int inner
        )
        {
            double* change = delta is null ? null : delta.Pointer;
            if (sizeof(M) > MostInRegisters)
            {
                InLines(basis, weighted, coefficients, u.Pointer, change, outer, inner);
            }
            else if (change is null)
            {
                // u stands in for δ, which is not used.
                InRegisters<Plain>(basis, weighted, coefficients, u.Pointer, u.Pointer, outer, inner);
            }
            else
            {
                InRegisters<Quotient>(basis, weighted, coefficients, u.Pointer, change, outer, inner);
            }
        }

        [MethodImpl(Simd.Hot)]
        public override double Integral(Field basis, Field coefficients, Field u, Field weights, int outer, int inner)
        {
            int length = basis.Length / sizeof(M) * inner;
            double* room = stackalloc double[length + Simd.MostLanes];
            double* line = Aligned(room);
            double* c = coefficients.Pointer;
            double* measure = weights.Pointer;
            V total = default;
            for (nint block = 0, top = coefficients.Length - 1; block < outer; block++, measure += length)
            {
                Expand(basis, u.Pointer + (block * sizeof(M) * inner), line, 1, inner);
                V sum = default;
                for (nint i = 0; i < length; i += Simd.Count<V>())
                {
                    sum += Horner(c, top, V.Load(line + i)) * V.Load(measure + i);
                }

                total += sum;
            }

            return total.Sum();
        }

        [MethodImpl(Simd.Hot)]
        private static void Expand(Field matrix, double* from, double* to, nint outer, nint inner)
        {
            double* first = matrix.Pointer;
            nint length = matrix.Length / sizeof(M) * inner;
            for (nint block = 0; block < outer; block++, from += sizeof(M) * inner, to += length)
            {
                for (nint i = 0; i < inner; i += Simd.Count<V>())
                {
                    var even = HalfModes<V, M, Even>.Load(from + i, inner);
                    var odd = HalfModes<V, M, Odd>.Load(from + i, inner);
                    double* low = to + i;
                    double* high = low + length - inner;
                    for (double* row = first; low <= high; row += sizeof(M), low += inner, high -= inner)
                    {
                        V shared = even.Dot(row);
                        V opposed = odd.Dot(row);
                        (shared - opposed).Store(high);
                        (shared + opposed).Store(low);
                    }
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Contract(Field matrix, double* from, double* to, nint outer, nint inner)
        {
            double* first = matrix.Pointer;
            nint length = matrix.Length / sizeof(M) * inner;
            for (nint block = 0; block < outer; block++, from += length, to += sizeof(M) * inner)
            {
                for (nint i = 0; i < inner; i += Simd.Count<V>())
                {
                    HalfModes<V, M, Even>.Clear(out HalfModes<V, M, Even> even);
                    HalfModes<V, M, Odd>.Clear(out HalfModes<V, M, Odd> odd);
                    double* low = from + i;
                    double* high = low + length - inner;
                    double* row = first;
                    for (; low < high; row += sizeof(M), low += inner, high -= inner)
                    {
                        V one = V.Load(low);
                        V other = V.Load(high);
                        even.Add(row, one + other);
                        odd.Add(row, one - other);
                    }

                    if (low == high)
                    {
                        even.Add(row, V.Load(low));
                    }

                    even.Store(to + i, inner);
                    odd.Store(to + i, inner);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void InLines(
            Field basis,
            Field weighted,
            Field coefficients,
            double* u,
            double* change,
            nint outer,
            nint inner
        )
        {
            int length = basis.Length / sizeof(M) * (int)inner;
            double* room = stackalloc double[(2 * length) + Simd.MostLanes];
            double* line = Aligned(room);
            double* c = coefficients.Pointer;
            nint top = coefficients.Length - 1;
            for (nint start = 0; start < outer * sizeof(M) * inner; start += sizeof(M) * inner)
            {
                Expand(basis, u + start, line, 1, inner);
                if (change is not null)
                {
                    Expand(basis, change + start, line + length, 1, inner);
                }

                for (double* value = line; value < line + length; value += Simd.Count<V>())
                {
                    V a = V.Load(value);
                    (change is null ? Horner(c, top, a) : Divided(c, top, a, V.Load(value + length))).Store(value);
                }

                Contract(weighted, line, u + start, 1, inner);
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void InRegisters<TKind>(
            Field basis,
            Field weighted,
            Field coefficients,
            double* u,
            double* change,
            nint outer,
            nint inner
        )
        {
            double* values = basis.Pointer;
            double* weights = weighted.Pointer;
            double* c = coefficients.Pointer;
            nint top = coefficients.Length - 1;
            nint points = basis.Length / sizeof(M);
            nint pairs = points / 2 * sizeof(M);
            bool isPlain = typeof(TKind) == typeof(Plain);
            for (nint block = 0; block < outer; block++)
            {
                for (nint i = block * sizeof(M) * inner, end = i + inner; i < end; i += Simd.Count<V>())
                {
                    var even = HalfModes<V, M, Even>.Load(u + i, inner);
                    var odd = HalfModes<V, M, Odd>.Load(u + i, inner);
                    var evenChange = HalfModes<V, M, Even>.Load(change + i, inner);
                    var oddChange = HalfModes<V, M, Odd>.Load(change + i, inner);
                    HalfModes<V, M, Even>.Clear(out HalfModes<V, M, Even> evenSum);
                    HalfModes<V, M, Odd>.Clear(out HalfModes<V, M, Odd> oddSum);
                    for (nint row = 0; row < pairs; row += sizeof(M))
                    {
                        V shared = even.Dot(values + row);
                        V opposed = odd.Dot(values + row);
                        V a = shared + opposed;
                        V b = shared - opposed;
                        V one = V.Broadcast(c[top]);
                        V other = one;
                        if (isPlain)
                        {
                            for (nint power = top - 1; power >= 0; power--)
                            {
                                V coefficient = V.Broadcast(c[power]);
                                one = V.MultiplyAdd(one, a, coefficient);
                                other = V.MultiplyAdd(other, b, coefficient);
                            }
                        }
                        else
                        {
                            shared = evenChange.Dot(values + row);
                            opposed = oddChange.Dot(values + row);
                            one = Divided(c, top, a, shared + opposed);
                            other = Divided(c, top, b, shared - opposed);
                        }

                        evenSum.Add(weights + row, one + other);
                        oddSum.Add(weights + row, one - other);
                    }

                    if (points % 2 == 1)
                    {
                        V middle = even.Dot(values + pairs);
                        evenSum.Add(
                            weights + pairs,
                            isPlain ? Horner(c, top, middle) : Divided(c, top, middle, evenChange.Dot(values + pairs))
                        );
                    }

                    evenSum.Store(u + i, inner);
                    oddSum.Store(u + i, inner);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private static double* Aligned(double* room) => (double*)(((nint)room + 63) & -64);

        // Horner's rule for Φ(a), and beside it for the divided difference between a and a + δ.
        [MethodImpl(Simd.Inline)]
        private static V Divided(double* coefficients, nint top, V a, V delta)
        {
            V b = a + delta;
            V value = V.Broadcast(coefficients[top]);
            V quotient = value;
            for (nint power = top - 1; power > 0; power--)
            {
                value = V.MultiplyAdd(value, a, V.Broadcast(coefficients[power]));
                quotient = V.MultiplyAdd(quotient, b, value);
            }

            return quotient;
        }

        [MethodImpl(Simd.Inline)]
        private static V Horner(double* coefficients, nint top, V x)
        {
            V value = V.Broadcast(coefficients[top]);
            for (nint power = top - 1; power >= 0; power--)
            {
                value = V.MultiplyAdd(value, x, V.Broadcast(coefficients[power]));
            }

            return value;
        }

        // The last register overlaps the one before it.
        [MethodImpl(Simd.Hot)]
        private static void Copy(
            double* from,
            nint fromPitch,
            double* to,
            nint toPitch,
            nint lines,
            nint cells,
            double* scales,
            double factor,
            double* ahead,
            nint aheadPitch
        )
        {
            for (nint next = 0; next < cells && cells >= Simd.Count<V>(); next += Simd.Count<V>())
            {
                nint cell = Math.Min(next, cells - Simd.Count<V>());
                V scale = V.Load(scales + cell) * V.Broadcast(factor);
                for (nint line = 0; line < lines; line++)
                {
                    Simd.Prefetch(ahead + (line * aheadPitch) + cell, 1);
                    (V.Load(from + (line * fromPitch) + cell) * scale).Store(to + (line * toPitch) + cell);
                }
            }

            for (nint cell = 0; cell < cells && cells < Simd.Count<V>(); cell++)
            {
                for (nint line = 0; line < lines; line++)
                {
                    to[(line * toPitch) + cell] = from[(line * fromPitch) + cell] * (scales[cell] * factor);
                }
            }
        }
    }
}
