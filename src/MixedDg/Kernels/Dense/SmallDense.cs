using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace MixedDg.Kernels.Dense;

/// <summary>Set-up work on small matrices, by MathNet: on its MKL provider if that lies beside the program.</summary>
internal static class SmallDense
{
    /// <summary>The most rows for which MathNet's managed code is about as fast as our kernels.</summary>
    public const int MostRows = 18;

    public static ILinearAlgebraProvider Provider { get; } = ChooseProvider();

    /// <summary>Gives a symmetric matrix's eigenvalues, and overwrites its rows with their vectors.</summary>
    public static void Eigen(int size, Span<double> matrix, Span<double> values)
    {
        double[] vectors = new double[size * size];
        var found = new System.Numerics.Complex[size];
        Provider.EigenDecomp(
            true,
            size,
            matrix[..vectors.Length].ToArray(),
            vectors,
            found,
            new double[vectors.Length]
        );

        // MathNet's columns are contiguous, as our rows are.
        vectors.CopyTo(matrix);
        for (int i = 0; i < size; i++)
        {
            values[i] = found[i].Real;
        }
    }

    /// <summary>Overwrites a matrix of size² entries with its inverse, which is not finite if it is singular.</summary>
    public static void Invert(int size, double[] matrix) => Provider.LUInverse(matrix, size);

    // MathNet's own search for a provider would slow the start of every run. A native program can load none.
    private static ILinearAlgebraProvider ChooseProvider()
    {
        string path = Path.Combine(AppContext.BaseDirectory, "MathNet.Numerics.Providers.MKL.dll");
        return RuntimeFeature.IsDynamicCodeSupported && File.Exists(path) && TryUseMkl(path)
            ? LinearAlgebraControl.Provider
            : ManagedLinearAlgebraProvider.Instance;
    }

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = "A native program does not come here.")]
    private static bool TryUseMkl(string path)
    {
        try
        {
            // A file that was copied in later is not among the program's dependencies, so MathNet would not find it.
            Assembly.LoadFrom(path);
            return LinearAlgebraControl.TryUseNativeMKL();
        }
        catch (Exception exception) when (exception is IOException or BadImageFormatException)
        {
            return false;
        }
    }
}
