using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using MixedDg.Batch.Jobs;
using MixedDg.Batch.Storage;
using MixedDg.Discretization;
using MixedDg.Parallel;

namespace MixedDg.Batch.Checkpoints;

/// <summary>All ranks write their own values into one file, which gets its name only when it is complete.</summary>
internal sealed class CheckpointWriter : IStateWriter
{
    private const int BufferValues = 1 << 13;

    private readonly SafeFileHandle _file;
    private readonly long _dataStart;
    private readonly long _unknowns;
    private readonly double[] _buffer = new double[BufferValues];
    private long _bufferStart;
    private int _buffered;
    private ulong _checksum;
    private string? _failure;

    private CheckpointWriter(SafeFileHandle file, long dataStart, long unknowns)
    {
        _file = file;
        _dataStart = dataStart;
        _unknowns = unknowns;
    }

    /// <summary>Collective. The first rank's header is the one that is stored.</summary>
    /// <param name="durable">Whether to wait for the disk and read the file back, even on a local disk.</param>
    /// <exception cref="AgreedIOException">On every rank, leaving no damaged file behind.</exception>
    public static void Write(
        string path,
        CheckpointHeader header,
        Action<IStateWriter> save,
        ICommunicator ranks,
        bool durable
    )
    {
        byte[] bytes = ranks.Rank == 0 ? CheckpointFormat.Encode(header) : [];
        long dataStart = (long)ranks.Max(bytes.Length);
        string temporary = ranks.FromFirst(() => AtomicFile.TemporaryFor(path));
        SafeFileHandle? file = null;
        try
        {
            // The full length is set first, so that no client of a network file system takes a neighbour's part for a
            // hole.
            ranks.OnFirst(() =>
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                using SafeFileHandle created = Open(temporary, FileMode.CreateNew);
                RandomAccess.SetLength(created, dataStart + (header.Values * sizeof(double)));
                Disk.Close(created, temporary, sync: false);
            });
            ranks.Together(() => file = Open(temporary, FileMode.Open));
            durable = ranks.Max(durable || !Mounts.IsLocal(file!) ? 1 : 0) > 0;
            var writer = new CheckpointWriter(file!, dataStart, header.Space.Unknowns);
            save(writer);
            writer.Flush();
            ranks.ThrowIfAny(writer._failure);
            ulong checksum = StateChecksum.Total(ranks, writer._checksum);
            ranks.Together(() =>
            {
                if (ranks.Rank == 0)
                {
                    CheckpointFormat.Seal(bytes, checksum);
                    RandomAccess.Write(file!, bytes, 0);
                }

                // Each host has a cache of its own, so each rank must ask.
                Disk.Close(file!, temporary, durable);
            });
            if (durable)
            {
                CheckpointReader.OpenVerified(temporary, ranks).Dispose();
            }

            ranks.OnFirst(() => AtomicFile.Rename(temporary, path, durable));
        }
        catch (Exception exception) when (exception is AgreedIOException or InvalidDataException)
        {
            // The file's room is free only when every rank has closed it, and the failure must still be recorded.
            ranks.Together(() => file?.Dispose());
            if (ranks.Rank == 0)
            {
                AtomicFile.Discard(temporary);
            }

            throw new AgreedIOException(
                exception is InvalidDataException
                    ? $"{path} did not read back as it was written: {exception.Message}"
                    : AtomicFile.WithFinalName(exception.Message, temporary, path)
            );
        }
    }

    /// <summary>Short runs that follow each other in the file are joined into one write.</summary>
    public void Write(int array, long offset, ReadOnlySpan<double> values)
    {
        long first = (array * _unknowns) + offset;
        if (first != _bufferStart + _buffered || _buffered + values.Length > BufferValues)
        {
            Flush();
            _bufferStart = first;
        }

        if (values.Length > BufferValues)
        {
            Store(values, first);
            return;
        }

        values.CopyTo(_buffer.AsSpan(_buffered));
        _buffered += values.Length;
    }

    private static SafeFileHandle Open(string path, FileMode mode) =>
        File.OpenHandle(path, mode, FileAccess.Write, FileShare.ReadWrite);

    private void Flush()
    {
        Store(_buffer.AsSpan(0, _buffered), _bufferStart);
        _buffered = 0;
    }

    private void Store(ReadOnlySpan<double> values, long first)
    {
        // In pieces, since a span of bytes cannot cover more than 2 GiB.
        const int Piece = 1 << 17;
        try
        {
            for (long done = 0; done < values.Length && _failure is null; done += Piece)
            {
                ReadOnlySpan<double> piece = values.Slice((int)done, (int)Math.Min(Piece, values.Length - done));
                _checksum += StateChecksum.Of(piece, first + done);
                RandomAccess.Write(_file, MemoryMarshal.AsBytes(piece), _dataStart + ((first + done) * sizeof(double)));
            }
        }
        catch (Exception exception) when (StorageError.Is(exception))
        {
            _failure = StorageError.Describe(exception);
        }
    }
}
