using System.Buffers;
using System.Runtime.InteropServices;
using MixedDg.Parallel;

namespace MixedDg.Mpi;

/// <summary>A group of MPI processes.</summary>
internal sealed unsafe class MpiCommunicator : ICommunicator
{
    private readonly IMpiBinding mpi;
    private readonly List<(nint Request, MemoryHandle Pin)> transfers = [];
    private nint handle;
    private long[] contribution = [];

    public MpiCommunicator(IMpiBinding mpi, nint handle)
    {
        this.mpi = mpi;
        this.handle = handle;
        (Rank, Size) = mpi.Place(handle);
    }

    public int Rank { get; }

    public int Size { get; }

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        // MPI.NET has no MPI_IN_PLACE, so the values are sent from a copy.
        if (contribution.Length < values.Length)
        {
            contribution = new long[values.Length];
        }

        fixed (long* sent = contribution)
        fixed (double* results = values)
        {
            Span<long> bits = MemoryMarshal.Cast<double, long>(values);
            if (reduction == Reduction.Sum)
            {
                bits.CopyTo(contribution);
                mpi.Sum((double*)sent, results, values.Length, handle);
                return;
            }

            // MPI's maximum of a NaN and a number depends on their order, so ranks could disagree. As ordered integers, NaN wins on all.
            for (int i = 0; i < values.Length; i++)
            {
                sent[i] = double.IsNaN(values[i]) ? long.MaxValue : FlipNegative(bits[i]);
            }

            mpi.Max(sent, (long*)results, values.Length, handle);
            foreach (ref long key in bits)
            {
                key = FlipNegative(key);
            }
        }
    }

    public void Broadcast(Span<byte> data, int root)
    {
        fixed (byte* bytes = data)
        {
            mpi.Broadcast(bytes, data.Length, root, handle);
        }
    }

    public void StartSend(ReadOnlyMemory<double> data, int destination, int tag)
    {
        MemoryHandle pin = data.Pin();
        transfers.Add((mpi.StartSend(pin.Pointer, data.Length, destination, tag, handle), pin));
    }

    public void StartReceive(Memory<double> data, int source, int tag)
    {
        MemoryHandle pin = data.Pin();
        transfers.Add((mpi.StartReceive(pin.Pointer, data.Length, source, tag, handle), pin));
    }

    public void WaitAll()
    {
        // Waiting for one request advances all of them.
        foreach ((nint request, MemoryHandle pin) in transfers)
        {
            mpi.Wait(request);
            pin.Dispose();
        }

        transfers.Clear();
    }

    public ICommunicator Split(int colour) => new MpiCommunicator(mpi, mpi.Split(handle, colour));

    public void Dispose()
    {
        if (handle != mpi.World && handle != 0)
        {
            mpi.Free(handle);
            handle = 0;
        }
    }

    /// <summary>Maps the bits of doubles to integers in the same order; it is its own inverse.</summary>
    private static long FlipNegative(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;
}
