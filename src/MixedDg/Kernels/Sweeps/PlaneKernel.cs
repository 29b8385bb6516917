using System.Runtime.CompilerServices;

namespace MixedDg.Kernels.Sweeps;

/// <summary>
/// B along both axes of a plane whose rows of cells outgrow the cache, without the faces around the block. Its long
/// lines compete for the same cache sets, so it reads u once, a strip at a time, and writes the result once. A row's
/// sums wait in a buffer until the next row gives the face between them.
/// </summary>
internal abstract class PlaneKernel
{
    /// <summary>The cells of a strip. A row has no fewer.</summary>
    public const int Strip = 64;

    // A copied line has one cache line more, for the cells beside the strip.
    private const int Pitch = Strip + Simd.MostLanes;

    /// <summary>The tables are those of a <see cref="StencilKernel"/>.</summary>
    public static PlaneKernel Create(int modes, Field alongX, int cells, Field alongY, int rows) =>
        Simd.Specialize<PlaneKernel, Factory>(new(alongX, cells, alongY, rows), modes);

    /// <summary>result = (B − shift) u on some rows.</summary>
    public abstract void Apply(double shift, Field u, Field result, int firstRow, int endRow);

    private readonly struct Factory(Field alongX, int cells, Field alongY, int rows) : IKernelFactory<PlaneKernel>
    {
        public PlaneKernel Create<V, M>()
            where V : unmanaged, ILanes<V>
            where M : unmanaged => new Kernel<V, M>(alongX, cells, alongY, rows);
    }

    [SkipLocalsInit]
    private sealed unsafe class Kernel<V, M>(Field alongX, int cells, Field alongY, int rows) : PlaneKernel
        where V : unmanaged, ILanes<V>
        where M : unmanaged
    {
        private readonly Field _ends = ModeEnd.Table(sizeof(M));
        private readonly bool _streams = Streaming.Pays((long)cells * rows * sizeof(M) * sizeof(M));
        private readonly PerWorker<Field> _tiles = new(() =>
            new((((2 * sizeof(M)) + 1) * sizeof(M) * Pitch) + Simd.MostLanes)
        );

        // For each strip, mode in x and register: the sums of the modes in y, and the two traces at the upper face.
        private readonly PerWorker<Field> _waiting = new(() => new((cells + Strip) * sizeof(M) * (sizeof(M) + 2)));

        [MethodImpl(Simd.Hot)]
        public override void Apply(double shift, Field u, Field result, int firstRow, int endRow)
        {
            double* sums = _tiles.Mine.Pointer;
            double* copy = sums + (sizeof(M) * sizeof(M) * Pitch) + Simd.MostLanes;
            nint size = cells * sizeof(M) * sizeof(M);
            Field waiting = _waiting.Mine;
            waiting.Span.Clear();

            // The rows before and after give only their traces. Beyond the last row, any will do.
            for (int row = Math.Max(0, firstRow - 1); row <= endRow; row++)
            {
                double* from = u.Pointer + (Math.Min(row, rows - 1) * size);
                double* to = result.Pointer + ((row - 1) * size);
                for (int next = 0; next < cells; next += Strip)
                {
                    // The last strip overlaps the one before it.
                    int cell = Math.Min(next, cells - Strip);
                    nint ahead = next + Strip < cells ? next + Strip : size;
                    Copy(from + cell, copy);
                    if (row >= firstRow && row < endRow)
                    {
                        Along(cell, shift, copy, sums, from + ahead);
                    }

                    double* parts = waiting.Pointer + (next * sizeof(M) * (sizeof(M) + 2));
                    Across(row, copy, sums, parts, row > firstRow ? to + cell : null, to + ahead);
                }
            }

            if (_streams)
            {
                Streaming.Finish();
            }
        }

        // The registers that make up a cache line share out the modes whose lines they fetch.
        [MethodImpl(Simd.Inline)]
        private static void Fetch(double* start, nint stride, nint position)
        {
            int sharing = Simd.MostLanes / Simd.Count<V>();
            start += position + ((nint)((nuint)position % Simd.MostLanes / (nuint)Simd.Count<V>()) * stride);
            for (int mode = 0; mode < (sizeof(M) + sharing - 1) / sharing; mode++)
            {
                Simd.Prefetch(start + (mode * sharing * stride), 1);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Copy(double* from, double* to)
        {
            for (nint line = 0, pitch = cells; line < sizeof(M) * sizeof(M); line++, from += pitch, to += Pitch)
            {
                to[-1] = from[-1];
                for (nint i = 0; i < Strip; i += 2 * Simd.Count<V>())
                {
                    V.Load(from + i).Store(to + i);
                    V.Load(from + i + Simd.Count<V>()).Store(to + i + Simd.Count<V>());
                }

                to[Strip] = from[Strip];
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Along(int cell, double shift, double* u, double* sums, double* ahead)
        {
            var ends = (ModeEnd*)_ends.Pointer;
            V diagonal = V.Broadcast(-shift);
            for (nint i = 0, pitch = StencilKernel.TablePitch(cells), stride = cells; i < Strip; i += Simd.Count<V>())
            {
                var weights = StencilCell<V, M>.Load(alongX.Pointer + cell + i, pitch);
                for (nint line = 0, j = i; line < sizeof(M); line++, j += sizeof(M) * Pitch)
                {
                    Fetch(ahead + (line * sizeof(M) * stride), stride, i);
                    weights.Apply(ends, new(u + j, Pitch), -1, 1, diagonal, new(u + j, Pitch), new(sums + j, Pitch));
                }
            }
        }

        // Finishes the row before, unless the result is null.
        [MethodImpl(Simd.Hot)]
        private void Across(int row, double* u, double* sums, double* waiting, double* result, double* ahead)
        {
            var ends = (ModeEnd*)_ends.Pointer;
            int tablePitch = StencilKernel.TablePitch(rows);
            var own = StencilCell<V, M>.Broadcast(alongY.Pointer + Math.Min(row, rows - 1), tablePitch);
            var before = StencilCell<V, M>.Broadcast(alongY.Pointer + Math.Max(0, row - 1), tablePitch);
            double* buffer = u + (sizeof(M) * sizeof(M) * Pitch);
            bool isDirect = result is not null && !_streams;
            nint stride = sizeof(M) * cells;
            for (nint mode = 0, start = 0; mode < sizeof(M); mode++, u += Pitch, sums += Pitch, start += cells)
            {
                Strided to = isDirect ? new(result + start, stride) : new(buffer, Pitch);
                for (nint i = 0; i < Strip; i += Simd.Count<V>(), waiting += (sizeof(M) + 2) * Simd.Count<V>())
                {
                    if (isDirect)
                    {
                        Fetch(ahead + start, stride, i);
                    }

                    own.Follow(
                        before,
                        ends,
                        new(u + i, sizeof(M) * Pitch),
                        new(sums + i, sizeof(M) * Pitch),
                        new(waiting, Simd.Count<V>()),
                        to.Moved(i)
                    );
                }

                for (nint line = 0; line < sizeof(M) && result is not null && _streams; line++)
                {
                    // A cache line that two strips share is written in the usual way.
                    Simd.Prefetch(ahead + start + (line * stride) + Strip, cells % Simd.MostLanes);
                    Streaming.Copy(to.At(line), result + start + (line * stride), Strip);
                }
            }
        }
    }
}
