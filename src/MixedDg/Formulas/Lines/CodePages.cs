using System.Runtime.InteropServices;

namespace MixedDg.Formulas.Lines;

/// <summary>Machine code in pages of its own, on Linux. They are never writable and executable at once.</summary>
internal sealed unsafe partial class CodePages : SafeHandle
{
    private const int Read = 1;
    private const int Write = 2;
    private const int Execute = 4;
    private const int PrivateAndAnonymous = 0x22;

    private readonly nuint _length;

    private CodePages(int length)
        : base(-1, ownsHandle: true)
    {
        _length = (nuint)length;
        handle = Map(0, _length, Read | Write, PrivateAndAnonymous, -1, 0);
    }

    public override bool IsInvalid => handle == -1;

    /// <summary>Null if the system has no pages left, or its policy forbids new code.</summary>
    public static CodePages? Of(byte[] code)
    {
        var pages = new CodePages(code.Length);
        if (!pages.IsInvalid)
        {
            code.CopyTo(new Span<byte>((void*)pages.handle, code.Length));
            if (Protect(pages.handle, pages._length, Read | Execute) == 0)
            {
                return pages;
            }
        }

        pages.Dispose();
        return null;
    }

    protected override bool ReleaseHandle() => Unmap(handle, _length) == 0;

    [LibraryImport("libc", EntryPoint = "mmap")]
    private static partial nint Map(nint address, nuint length, int protection, int flags, int file, nint offset);

    [LibraryImport("libc", EntryPoint = "mprotect")]
    private static partial int Protect(nint address, nuint length, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint length);
}
