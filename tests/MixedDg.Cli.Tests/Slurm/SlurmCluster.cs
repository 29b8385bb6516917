using System.Net;
using System.Net.Sockets;

namespace MixedDg.Cli.Tests.Slurm;

/// <summary>A real one-node Slurm on loopback.</summary>
public sealed class SlurmCluster : IDisposable
{
    public const int MaxArraySize = 5;

    private SlurmSite? _site;

    private Workspace Home => _site!.Home;

    public void Dispose()
    {
        using (_site)
        {
            if (_site is not null)
            {
                CancelAll();
            }
        }
    }

    /// <summary>A workspace whose Slurm commands reach this cluster, which starts at the first call.</summary>
    internal Workspace NewWorkspace()
    {
        if (_site is null)
        {
            Start();
        }

        var space = new Workspace();
        space.Environment["SLURM_CONF"] = Home.Environment["SLURM_CONF"];
        return space;
    }

    // Slurm forgets a cancellation that comes while a job requeues itself.
    internal void CancelAll() =>
        Await(() =>
        {
            Home.Execute("scancel", "--user=root");
            return IsQueueEmpty();
        });

    internal void AwaitEmptyQueue() => Await(IsQueueEmpty);

    internal void Await(Func<bool> condition) => _site!.Await(condition, Queue);

    private bool IsQueueEmpty() => Queue().Expect(0).Output.Length == 0;

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private Outcome Queue() => Home.Execute("squeue", "--noheader", "--all");

    private void Start()
    {
        _site = new SlurmSite();
        Home.Environment["SLURM_CONF"] = _site.Configure(
            "test",
            $"""
            SlurmctldHost={Environment.MachineName}(127.0.0.1)
            SlurmctldPort={FreePort()}
            SlurmdPort={FreePort()}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmdSpoolDir={Home.Root}/spool
            MaxArraySize={MaxArraySize}
            NodeName=node NodeHostname={Environment.MachineName} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
            PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
            PartitionName=private Nodes=node Hidden=YES MaxTime=INFINITE State=UP
            """
        );
        _site.Start(Tools.Require("slurmctld"), "-D");
        _site.Start(Tools.Require("slurmd"), "-D", "-N", "node");
        Await(() => Home.Execute("sinfo", "--noheader", "--format=%t").Output.Trim() == "idle");
    }
}
