using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MixedDg.Kernels;

/// <summary>
/// A vector of doubles that never moves and starts on a cache line. Zeros lie on both sides of it,
/// so that a kernel may read one register beyond either end.
/// </summary>
internal sealed unsafe partial class Field
{
    /// <summary>The longest field, a little under the longest .NET array.</summary>
    public const int MostElements = 2_140_000_000;

    private const int Margin = Simd.MostLanes;
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private readonly double[] _storage;
    private readonly int _offset;

    public Field(int length)
    {
        Length = length;
        _storage = GC.AllocateUninitializedArray<double>(length + (3 * Margin), pinned: true);
        var start = (double*)Unsafe.AsPointer(ref _storage[0]);
        _offset = Margin + (int)((-(nint)start & 63) / sizeof(double));
        Pointer = start + _offset;
        AskForHugePages((nint)start, (nint)(start + _storage.Length));
        _storage.AsSpan().Clear();
    }

    public Field(ReadOnlySpan<double> values)
        : this(values.Length) => values.CopyTo(Span);

    public int Length { get; }

    public double* Pointer { get; }

    public Span<double> Span => new(_storage, _offset, Length);

    public Memory<double> Memory => new(_storage, _offset, Length);

    public Span<double> Slice(int start, int length) => Span.Slice(start, length);

    // Transforms stride across a whole field, which would otherwise miss the TLB on every row. Only advice: it may fail.
    private static void AskForHugePages(nint start, nint end)
    {
        if (OperatingSystem.IsLinux() && end - start >= HugePage / 2)
        {
            nint page = start & -(nint)Environment.SystemPageSize;
            _ = Advise(page, end - page, AdviseHugePages);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nint length, int advice);
}
