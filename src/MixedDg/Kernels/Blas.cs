using System.Runtime.InteropServices;

namespace MixedDg.Kernels;

/// <summary>
/// The system's LAPACK, for large eigenproblems. It is loaded on first use and is optional.
/// MIXEDDG_BLAS names the library, or is "none".
/// </summary>
internal static unsafe class Blas
{
    private static readonly (string? Name, nint Eigen) Found = Find();

    /// <summary>The library in use, or null when the managed kernels serve.</summary>
    public static string? Library => Found.Name;

    /// <summary>As <see cref="SymmetricEigen.Solve"/>. Returns false, with the matrix untouched, if there is no library or it fails.</summary>
    public static bool TryEigen(int size, Span<double> matrix, Span<double> values, bool vectors)
    {
        if (Library is null)
        {
            return false;
        }

        var solve = (delegate* unmanaged<byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nint, nint, void>)Found.Eigen;
        byte job = (byte)(vectors ? 'V' : 'N'), triangle = (byte)'L';
        int workLength = 1 + (70 * size) + (vectors ? 2 * size * size : 0), integerLength = 3 + (5 * size), status = 0;
        double[] copy = matrix.ToArray();
        fixed (double* a = copy, w = values, work = new double[workLength])
        fixed (int* integers = new int[integerLength])
        {
            solve(&job, &triangle, &size, a, &size, w, work, &workLength, integers, &integerLength, &status, 1, 1);
        }

        if (status == 0)
        {
            copy.CopyTo(matrix);
        }

        return status == 0;
    }

    private static (string? Name, nint Eigen) Find()
    {
        string[] names = Environment.GetEnvironmentVariable("MIXEDDG_BLAS") switch
        {
            "none" => [],
            { Length: > 0 } path => [path],
            _ => ["libmkl_rt.so.2", "libmkl_rt.so", "libopenblas.so.0", "libopenblas.so", "libopenblas.dylib"],
        };
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "dsyevd_", out nint eigen))
            {
                // Every core already has a rank of its own.
                if (NativeLibrary.TryGetExport(library, "openblas_set_num_threads", out nint threads) || NativeLibrary.TryGetExport(library, "MKL_Set_Num_Threads", out threads))
                {
                    ((delegate* unmanaged<int, void>)threads)(1);
                }

                return (name, eigen);
            }
        }

        return (null, 0);
    }
}
