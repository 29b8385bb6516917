using System.Runtime.CompilerServices;

namespace MixedDg.Kernels;

/// <summary>
/// The 1D matrix B along one axis, without the faces at the two ends of the block. It forms each face's jump first,
/// which keeps the round-off on smooth fields far below that of a product with B's entries.
/// </summary>
internal abstract class StencilKernel
{
    /// <summary>
    /// The numbers per cell in a table [number][cell]. With r = 1/√h, primes for the neighbour and zeros where there is none:
    /// for the lower and then the upper face r r′, r², r r′/2h′, r²/2h and τ/min(h, h′); then 1/2h and 1/h².
    /// </summary>
    public const int TableRows = 12;

    /// <summary>The reference cell's rows: values at 0, at 1, outward slopes at 0, at 1, and then the stiffness matrix.</summary>
    public static StencilKernel Create(int modes, Field reference) => Simd.Specialize<StencilKernel, Factory>(new(reference), modes);

    /// <summary>result = (B − shift) u on consecutive lines [mode][cell].</summary>
    public abstract void AlongLines(Field table, int cells, double shift, Field u, Field result, int start, int lines);

    /// <summary>result += B u for one cell of an axis whose modes lie a stride apart, on a run of consecutive elements.</summary>
    public abstract void AcrossLines(Field table, int cells, int cell, int stride, Field u, Field result, int start, int length);

    private readonly struct Factory(Field reference) : IKernelFactory<StencilKernel>
    {
        public StencilKernel Create<V, M>()
            where V : unmanaged, ILanes<V>
            where M : unmanaged => new Kernel<V, M>(reference);
    }

    [SkipLocalsInit]
    private sealed unsafe class Kernel<V, M>(Field reference) : StencilKernel
        where V : unmanaged, ILanes<V>
        where M : unmanaged
    {
        public override void AlongLines(Field table, int cells, double shift, Field u, Field result, int start, int lines)
        {
            if (cells >= Simd.Count<V>())
            {
                Along<V>(reference.Pointer, table.Pointer, cells, shift, u.Pointer + start, result.Pointer + start, lines);
            }
            else
            {
                Along<Lanes64>(reference.Pointer, table.Pointer, cells, shift, u.Pointer + start, result.Pointer + start, lines);
            }
        }

        public override void AcrossLines(Field table, int cells, int cell, int stride, Field u, Field result, int start, int length)
        {
            nint below = cell > 0 ? -(nint)stride * sizeof(M) : 0, above = cell < cells - 1 ? (nint)stride * sizeof(M) : 0;
            int whole = length - (length % Simd.Count<V>());
            Across<V>(reference.Pointer, table.Pointer + cell, cells, stride, below, above, u.Pointer + start, result.Pointer + start, whole);
            if (whole < length)
            {
                Across<Lanes64>(reference.Pointer, table.Pointer + cell, cells, stride, below, above, u.Pointer + start + whole, result.Pointer + start + whole, length - whole);
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Along<W>(double* reference, double* table, nint cells, double shift, double* u, double* result, int lines)
            where W : unmanaged, ILanes<W>
        {
            W diagonal = W.Broadcast(-shift);
            for (int line = 0; line < lines; line++, u += cells * sizeof(M), result += cells * sizeof(M))
            {
                for (nint next = 0; next < cells; next += Simd.Count<W>())
                {
                    // The last register overlaps the one before it.
                    nint cell = Math.Min(next, cells - Simd.Count<W>());
                    Cell<W, PerLane>(reference, table + cell, cells, cells, -1, 1, u + cell, diagonal, u + cell, result + cell);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private static void Across<W>(double* reference, double* table, nint cells, nint stride, nint below, nint above, double* u, double* result, int length)
            where W : unmanaged, ILanes<W>
        {
            W one = W.Broadcast(1);
            for (nint i = 0; i < length; i += Simd.Count<W>())
            {
                Cell<W, Shared>(reference, table, cells, stride, below, above, u + i, one, result + i, result + i);
            }
        }

        // result = B u + weight · addend.
        [MethodImpl(Simd.Inline)]
        private static void Cell<W, TTable>(double* reference, double* table, nint cells, nint stride, nint below, nint above, double* u, W weight, double* addend, double* result)
            where W : unmanaged, ILanes<W>
            where TTable : struct
        {
            double* value0 = reference, value1 = reference + sizeof(M), slope0 = reference + (2 * sizeof(M)), slope1 = reference + (3 * sizeof(M));
            var own = Modes<W, M>.Load(u, stride);
            var lower = Modes<W, M>.Load(u + below, stride);
            W jump0 = W.SubtractProduct(Entry<W, TTable>(table) * lower.Dot(value1), Entry<W, TTable>(table + cells), own.Dot(value0));
            W flux0 = W.SubtractProduct(Entry<W, TTable>(table + (2 * cells)) * lower.Dot(slope1), Entry<W, TTable>(table + (3 * cells)), own.Dot(slope0));
            flux0 = W.SubtractProduct(flux0, Entry<W, TTable>(table + (4 * cells)), jump0);
            var upper = Modes<W, M>.Load(u + above, stride);
            W jump1 = W.SubtractProduct(Entry<W, TTable>(table + (5 * cells)) * upper.Dot(value0), Entry<W, TTable>(table + (6 * cells)), own.Dot(value1));
            W flux1 = W.SubtractProduct(Entry<W, TTable>(table + (7 * cells)) * upper.Dot(slope0), Entry<W, TTable>(table + (8 * cells)), own.Dot(slope1));
            flux1 = W.SubtractProduct(flux1, Entry<W, TTable>(table + (9 * cells)), jump1);

            W half = Entry<W, TTable>(table + (10 * cells)), square = Entry<W, TTable>(table + (11 * cells));
            W flux = flux1 + flux0, otherFlux = flux1 - flux0, jump = half * (jump1 + jump0), otherJump = half * (jump1 - jump0);
            for (nint mode = 0; mode < sizeof(M); mode++)
            {
                W sum = W.MultiplyAdd(square, own.Dot(reference + ((4 + mode) * sizeof(M))), weight * W.Load(addend + (mode * stride)));
                W.MultiplyAdd(flux, W.Broadcast(value1[mode]), W.MultiplyAdd(jump, W.Broadcast(slope1[mode]), sum)).Store(result + (mode * stride));
                (flux, otherFlux, jump, otherJump) = (otherFlux, flux, otherJump, jump);
            }
        }

        [MethodImpl(Simd.Inline)]
        private static W Entry<W, TTable>(double* entry)
            where W : unmanaged, ILanes<W>
            where TTable : struct => typeof(TTable) == typeof(PerLane) ? W.Load(entry) : W.Broadcast(*entry);
    }

    private struct PerLane;

    private struct Shared;
}
