using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace MixedDg.Kernels;

/// <summary>Builds a kernel for one vector width V and one count of modes, sizeof(M).</summary>
internal interface IKernelFactory<out T>
{
    T Create<V, M>()
        where V : unmanaged, ILanes<V>
        where M : unmanaged;
}

/// <summary>Chooses the vector width, and specialises kernels to it and to the degree.</summary>
internal static class Simd
{
    /// <summary>For hot loops: compiled once, fully optimised, for this processor.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The most lanes of any width.</summary>
    public const int MostLanes = 8;

    private static readonly int Allowed = Environment.GetEnvironmentVariable("MIXEDDG_VECTOR_BITS") switch
    {
        "128" => 128,
        not "256" when Vector512.IsHardwareAccelerated && Avx512F.IsSupported => 512,
        _ => Avx2.IsSupported && Fma.IsSupported ? 256 : 128,
    };

    /// <summary>
    /// The widest vector that the processor has and MIXEDDG_VECTOR_BITS allows. In a native program it is a constant, so
    /// that kernels are compiled for one width.
    /// </summary>
    public static int Bits
    {
        [MethodImpl(Inline)]
        get =>
            RuntimeFeature.IsDynamicCodeSupported ? Allowed
            : Avx512F.IsSupported ? 512
            : Avx2.IsSupported ? 256
            : 128;
    }

    [MethodImpl(Inline)]
    public static unsafe int Count<V>()
        where V : unmanaged => sizeof(V) / sizeof(double);

    /// <summary>Asks for some doubles to be brought into the cache. They need not exist.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch(double* start, int count)
    {
        for (int i = 0; Sse.IsSupported && i < count; i += MostLanes)
        {
            Sse.Prefetch0(start + i);
        }
    }

    public static T Specialize<T, TFactory>(TFactory factory, int modes)
        where TFactory : struct, IKernelFactory<T> =>
        Bits switch
        {
            512 => Specialize<T, TFactory, Lanes512>(factory, modes),
            256 => Specialize<T, TFactory, Lanes256>(factory, modes),
            _ => Specialize<T, TFactory, Lanes128>(factory, modes),
        };

    /// <summary>The same for a given width.</summary>
    public static T Specialize<T, TFactory, V>(TFactory factory, int modes)
        where TFactory : struct, IKernelFactory<T>
        where V : unmanaged, ILanes<V> =>
        modes switch
        {
            2 => factory.Create<V, Two>(),
            3 => factory.Create<V, Three>(),
            4 => factory.Create<V, Four>(),
            5 => factory.Create<V, Five>(),
            6 => factory.Create<V, Six>(),
            7 => factory.Create<V, Seven>(),
            8 => factory.Create<V, Eight>(),
            9 => factory.Create<V, Nine>(),
            10 => factory.Create<V, Ten>(),
            11 => factory.Create<V, Eleven>(),
            12 => factory.Create<V, Twelve>(),
            13 => factory.Create<V, Thirteen>(),
            14 => factory.Create<V, Fourteen>(),
            15 => factory.Create<V, Fifteen>(),
            16 => factory.Create<V, Sixteen>(),
            17 => factory.Create<V, Seventeen>(),
            _ => throw new ArgumentOutOfRangeException(nameof(modes)),
        };

    [StructLayout(LayoutKind.Sequential, Size = 2)]
    private struct Two;

    [StructLayout(LayoutKind.Sequential, Size = 3)]
    private struct Three;

    [StructLayout(LayoutKind.Sequential, Size = 4)]
    private struct Four;

    [StructLayout(LayoutKind.Sequential, Size = 5)]
    private struct Five;

    [StructLayout(LayoutKind.Sequential, Size = 6)]
    private struct Six;

    [StructLayout(LayoutKind.Sequential, Size = 7)]
    private struct Seven;

    [StructLayout(LayoutKind.Sequential, Size = 8)]
    private struct Eight;

    [StructLayout(LayoutKind.Sequential, Size = 9)]
    private struct Nine;

    [StructLayout(LayoutKind.Sequential, Size = 10)]
    private struct Ten;

    [StructLayout(LayoutKind.Sequential, Size = 11)]
    private struct Eleven;

    [StructLayout(LayoutKind.Sequential, Size = 12)]
    private struct Twelve;

    [StructLayout(LayoutKind.Sequential, Size = 13)]
    private struct Thirteen;

    [StructLayout(LayoutKind.Sequential, Size = 14)]
    private struct Fourteen;

    [StructLayout(LayoutKind.Sequential, Size = 15)]
    private struct Fifteen;

    [StructLayout(LayoutKind.Sequential, Size = 16)]
    private struct Sixteen;

    [StructLayout(LayoutKind.Sequential, Size = 17)]
    private struct Seventeen;
}
