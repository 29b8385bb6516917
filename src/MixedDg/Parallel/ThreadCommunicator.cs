using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace MixedDg.Parallel;

/// <summary>
/// Ranks as threads of one process, for testing and counting on many more ranks than cores.
/// Nothing is buffered, so code that relies on MPI's buffering deadlocks here, and a deadlock throws.
/// </summary>
internal sealed class ThreadCommunicator : ICommunicator
{
    private readonly ThreadWorld world;
    private readonly Group group;
    private readonly ThreadCommunicator counted;
    private readonly List<(int Source, int Tag, ReadOnlyMemory<double> Data)> unmatchedSends = [];
    private readonly List<(int Source, int Tag, Memory<double> Data)> unmatchedReceives = [];
    private int openTransfers;
    private byte[] published = [];
    private int publishedLength;
    private Group? offspring;

    private ThreadCommunicator(ThreadWorld world, Group group, int rank, ThreadCommunicator? parent)
    {
        this.world = world;
        this.group = group;
        counted = parent?.counted ?? this;
        Rank = rank;
        group.Members[rank] = this;
    }

    public int Rank { get; }

    public int Size => group.Members.Length;

    /// <summary>Sends by this rank. The communicator that <see cref="Run"/> passes counts for those split from it too.</summary>
    public long MessagesSent { get; private set; }

    public long BytesSent { get; private set; }

    public long Reductions { get; private set; }

    /// <summary>Runs the body on each rank and returns the results by rank, or rethrows the first failure.</summary>
    public static T[] Run<T>(int ranks, Func<ICommunicator, T> body)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(ranks, 1);
        var world = new ThreadWorld(ranks);
        var group = new Group(ranks);
        var results = new T[ranks];
        var threads = new Thread[ranks];
        for (int rank = 0; rank < ranks; rank++)
        {
            var communicator = new ThreadCommunicator(world, group, rank, null);
            threads[rank] = new Thread(() =>
            {
                try
                {
                    results[communicator.Rank] = body(communicator);
                    world.Leave(null);
                }
                catch (Exception exception)
                {
                    world.Leave(exception);
                }
            })
            { IsBackground = true };
        }

        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        if (world.Failure is not null)
        {
            ExceptionDispatchInfo.Throw(world.Failure);
        }

        return results;
    }

    public void AllReduce(Span<double> values, Reduction reduction)
    {
        counted.Reductions++;
        Publish(MemoryMarshal.AsBytes(values));

        // Every rank combines in rank order, so all get the same bits.
        PublishedBy<double>(0).CopyTo(values);
        for (int rank = 1; rank < Size; rank++)
        {
            ReadOnlySpan<double> theirs = PublishedBy<double>(rank);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = reduction == Reduction.Sum ? values[i] + theirs[i] : Math.Max(values[i], theirs[i]);
            }
        }

        Barrier();
    }

    public void Broadcast(Span<byte> data, int root)
    {
        Publish(data);
        PublishedBy<byte>(root).CopyTo(data);
        Barrier();
    }

    public void StartSend(ReadOnlyMemory<double> data, int destination, int tag)
    {
        counted.MessagesSent++;
        counted.BytesSent += (long)data.Length * sizeof(double);
        lock (world.Gate)
        {
            openTransfers++;
            var receives = group.Members[destination].unmatchedReceives;
            for (int i = 0; i < receives.Count; i++)
            {
                if (receives[i].Source == Rank && receives[i].Tag == tag)
                {
                    Deliver(data, Rank, receives[i].Data, destination);
                    receives.RemoveAt(i);
                    return;
                }
            }

            group.Members[destination].unmatchedSends.Add((Rank, tag, data));
        }
    }

    public void StartReceive(Memory<double> data, int source, int tag)
    {
        lock (world.Gate)
        {
            openTransfers++;
            for (int i = 0; i < unmatchedSends.Count; i++)
            {
                if (unmatchedSends[i].Source == source && unmatchedSends[i].Tag == tag)
                {
                    Deliver(unmatchedSends[i].Data, source, data, Rank);
                    unmatchedSends.RemoveAt(i);
                    return;
                }
            }

            unmatchedReceives.Add((source, tag, data));
        }
    }

    public void WaitAll()
    {
        lock (world.Gate)
        {
            while (openTransfers > 0)
            {
                world.Wait();
            }

            // Which side posts first varies from call to call; room for both keeps later calls from allocating.
            unmatchedSends.EnsureCapacity(8 * Size);
            unmatchedReceives.EnsureCapacity(8 * Size);
        }
    }

    public ICommunicator Split(int colour)
    {
        Publish(BitConverter.GetBytes(colour));
        int[] peers = [.. Enumerable.Range(0, Size).Where(rank => PublishedBy<int>(rank)[0] == colour)];
        offspring = peers[0] == Rank ? new Group(peers.Length) : null;
        Barrier();
        var part = new ThreadCommunicator(world, group.Members[peers[0]].offspring!, Array.IndexOf(peers, Rank), this);
        Barrier();
        return part;
    }

    public void Dispose()
    {
    }

    private void Deliver(ReadOnlyMemory<double> sent, int source, Memory<double> received, int destination)
    {
        if (sent.Length != received.Length)
        {
            throw new InvalidOperationException($"Rank {source} sent {sent.Length} values, but rank {destination} expected {received.Length}.");
        }

        sent.CopyTo(received);
        bool senderDone = --group.Members[source].openTransfers == 0;
        bool receiverDone = --group.Members[destination].openTransfers == 0;
        if (senderDone || receiverDone)
        {
            world.WakeAll();
        }
    }

    private void Publish(ReadOnlySpan<byte> data)
    {
        if (published.Length < data.Length)
        {
            published = new byte[data.Length];
        }

        data.CopyTo(published);
        publishedLength = data.Length;
        Barrier();
    }

    private ReadOnlySpan<T> PublishedBy<T>(int rank)
        where T : struct
    {
        ThreadCommunicator peer = group.Members[rank];
        return peer.publishedLength == publishedLength
            ? MemoryMarshal.Cast<byte, T>(peer.published.AsSpan(0, publishedLength))
            : throw new InvalidOperationException($"Ranks {Rank} and {rank} made different collective calls.");
    }

    private void Barrier()
    {
        lock (world.Gate)
        {
            long round = group.Round;
            if (++group.Arrived == Size)
            {
                group.Arrived = 0;
                group.Round++;
                world.WakeAll();
            }

            while (group.Round == round)
            {
                world.Wait();
            }
        }
    }

    private sealed class Group(int size)
    {
        public ThreadCommunicator[] Members { get; } = new ThreadCommunicator[size];

        public int Arrived { get; set; }

        public long Round { get; set; }
    }
}
