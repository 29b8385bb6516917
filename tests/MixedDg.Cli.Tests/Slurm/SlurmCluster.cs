using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace MixedDg.Cli.Tests.Slurm;

/// <summary>A real one-node Slurm on loopback, with its own munged, and all of its state in one temporary folder.</summary>
public sealed class SlurmCluster : IDisposable
{
    public const int MaxArraySize = 5;

    private readonly Workspace home = new();
    private readonly Stack<ChildProcess> daemons = [];

    public void Dispose()
    {
        if (daemons.Count > 0)
        {
            home.Execute("scancel", "--partition=main");
            AwaitEmptyQueue();
        }

        while (daemons.TryPop(out ChildProcess? daemon))
        {
            daemon.Dispose();
        }

        home.Dispose();
    }

    /// <summary>A workspace whose Slurm commands reach this cluster, which starts at the first call.</summary>
    internal Workspace NewWorkspace()
    {
        Assert.SkipUnless(Environment.IsPrivilegedProcess, "Slurm's daemons need root.");
        if (daemons.Count == 0)
        {
            Start();
        }

        var space = new Workspace();
        space.Environment["SLURM_CONF"] = home.PathOf("slurm.conf");
        return space;
    }

    internal void AwaitEmptyQueue() => Await(() => home.Execute("squeue", "--noheader").Expect(0).Output.Length == 0);

    internal void Await(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(200))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(3))
            {
                Assert.Fail($"Slurm never got there.\n{home.Execute("squeue")}\n{home.Execute("tail", "-n", "20", "controller.log", "node.log")}");
            }
        }
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    private void Start()
    {
        (string munged, string controller, string node) = (Tools.Require("munged"), Tools.Require("slurmctld"), Tools.Require("slurmd"));
        string root = home.Root;
        home.Environment["SLURM_CONF"] = $"{root}/slurm.conf";
        home.Write("slurm.conf", Configuration(root));
        home.Execute("sh", "-c", "chmod 755 . && mkdir state spool && umask 077 && head -c 128 /dev/urandom > key").Expect(0);

        daemons.Push(home.Start(
            munged, "--foreground", "--force", $"--socket={root}/munge", $"--key-file={root}/key", $"--pid-file={root}/munge.pid", $"--seed-file={root}/seed"));
        daemons.Peek().Await(() => Path.Exists($"{root}/munge"));
        daemons.Push(home.Start(controller, "-D"));
        daemons.Push(home.Start(node, "-D", "-N", "node"));
        Await(() => home.Execute("sinfo", "--noheader", "--format=%t").Output.Trim() == "idle");
    }

    // cred_expire is also how long a requeued job must wait; by default two minutes.
    private static string Configuration(string root) => $"""
        ClusterName=test
        SlurmctldHost={Environment.MachineName}(127.0.0.1)
        SlurmctldPort={FreePort()}
        SlurmdPort={FreePort()}
        CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
        SlurmUser=root
        AuthInfo=socket={root}/munge,cred_expire=5
        StateSaveLocation={root}/state
        SlurmdSpoolDir={root}/spool
        SlurmctldPidFile={root}/controller.pid
        SlurmdPidFile={root}/node.pid
        SlurmctldLogFile={root}/controller.log
        SlurmdLogFile={root}/node.log
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU
        SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
        SlurmdParameters=config_overrides
        MaxArraySize={MaxArraySize}
        ReturnToService=2
        NodeName=node NodeHostname={Environment.MachineName} NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
        PartitionName=main Nodes=node Default=YES MaxTime=INFINITE State=UP
        """;
}
