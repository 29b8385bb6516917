using System.Diagnostics;

namespace MixedDg.Batch.Storage;

/// <summary>
/// An advisory lock (flock) on a folder, which the kernel releases when its holder dies. A file system without
/// locks grants it to everyone; work may then be done twice, but files still appear whole.
/// </summary>
internal static class FolderLock
{
    /// <summary>Null if another job holds the lock.</summary>
    public static IDisposable? TryTake(string folder)
    {
        try
        {
            return File.OpenHandle(Path.Combine(folder, ".lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException exception) when (IsHeld(exception))
        {
            return null;
        }
    }

    /// <summary>Null if another job still holds the lock when patience runs out.</summary>
    public static IDisposable? Take(string folder, TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        IDisposable? taken;
        while ((taken = TryTake(folder)) is null && Stopwatch.GetElapsedTime(start) < patience)
        {
            Thread.Sleep(20);
        }

        return taken;
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows's sharing violation.
    private static bool IsHeld(IOException exception) => exception.HResult == (OperatingSystem.IsLinux() ? 11 : OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : 35);
}
