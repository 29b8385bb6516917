using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MixedDg.Kernels;

/// <summary>Writes that go past the caches. Memory then need not be read before it is overwritten.</summary>
internal static unsafe class Streaming
{
    // 16 MB: with its source, more than a core's share of the last cache.
    private const long LeastLength = 1 << 21;

    /// <summary>Whether a result of this length is best written so.</summary>
    public static bool Pays(long length) => Simd.Bits >= 256 && length >= LeastLength;

    /// <summary>Of at least a cache line. Other threads see the result after <see cref="Finish"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Copy(double* from, double* to, nint count)
    {
        double* end = to + count;
        for (; (nint)to % (Simd.MostLanes * sizeof(double)) != 0; from++, to++)
        {
            *to = *from;
        }

        for (; to + Simd.MostLanes <= end; from += Simd.MostLanes, to += Simd.MostLanes)
        {
            if (Simd.Bits == 512)
            {
                Vector512.Load(from).StoreAlignedNonTemporal(to);
            }
            else
            {
                Vector256.Load(from).StoreAlignedNonTemporal(to);
                Vector256.Load(from + 4).StoreAlignedNonTemporal(to + 4);
            }
        }

        for (; to < end; from++, to++)
        {
            *to = *from;
        }
    }

    public static void Finish() => Sse.StoreFence();
}
