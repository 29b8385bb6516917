using System.Text;

namespace MixedDg.Batch.Storage;

/// <summary>Files that appear whole or not at all: each is written under a name of its own and then renamed.</summary>
internal static class AtomicFile
{
    private const string Suffix = ".partial";

    /// <summary>A hidden name beside the file that no other process, on any host, will choose.</summary>
    public static string TemporaryFor(string path) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.{Random.Shared.NextInt64():x}{HostSuffix}");

    private static string HostSuffix => $".{Environment.MachineName}{Suffix}";

    /// <param name="durable">Whether to wait for the disk, which only hard-won results are worth.</param>
    public static void Write(string path, Action<Stream> write, bool durable = false)
    {
        string temporary = TemporaryFor(path);
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite))
            {
                write(stream);
                stream.Flush(durable);
            }

            File.Move(temporary, path, overwrite: true);
        }
        catch (Exception exception)
        {
            Discard(temporary);
            if (StorageError.Is(exception))
            {
                throw new IOException(StorageError.Describe(exception).Replace(Path.GetFileName(temporary), Path.GetFileName(path), StringComparison.Ordinal), exception);
            }

            throw;
        }
    }

    public static void WriteText(string path, string text) => Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Deletes a file whose staying would do no harm.</summary>
    public static void Discard(string path) => _ = StorageError.Of(() => File.Delete(path));

    /// <summary>
    /// Deletes what killed jobs left half written; the caller holds the folder's lock. Locks may not reach
    /// other hosts, so their files are left until they are an hour old.
    /// </summary>
    public static void RemoveLeftovers(string folder)
    {
        foreach (string path in Directory.GetFiles(folder, "*" + Suffix, SearchOption.AllDirectories))
        {
            if (path.EndsWith(HostSuffix, StringComparison.Ordinal) || DateTime.UtcNow - File.GetLastWriteTimeUtc(path) > TimeSpan.FromHours(1))
            {
                Discard(path);
            }
        }
    }
}
