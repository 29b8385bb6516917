namespace MixedDg.Cli.Tests;

/// <summary>Damaged files and disks that refuse: a clear message, no hang, and no finished result lost.</summary>
public sealed class StorageTests : IDisposable
{
    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Theory]
    [InlineData("truncated", 1)]
    [InlineData("checksum", 1)]
    [InlineData("checksum", 2)]
    public void A_damaged_checkpoint_gives_way_to_the_one_before_it(string damage, int ranks)
    {
        space.Write("case.toml", SampleCases.Pattern + "[output]\ncheckpoint_every = 60");
        space.Launch(Tools.Mpich, ranks, "run", "case.toml", "--out", "whole").Expect(0);
        space.Execute("cp", "-r", "whole", "out").Expect(0);
        File.Delete($"{space.Runs("out").Single()}/result.json");
        string newest = CheckpointFile.In(space, "out")[^1];
        byte[] bytes = File.ReadAllBytes(newest);
        bytes[^100] ^= 1;
        File.WriteAllBytes(newest, damage == "truncated" ? bytes[..^4000] : bytes);

        space.Launch(Tools.Mpich, ranks, "run", "case.toml", "--out", "out").Expect(0, "warning:", Path.GetFileName(newest), damage, "resuming from step 180,");

        CheckpointFile.AssertSameRun(space, "whole", "out");
    }

    [Fact]
    public void A_damaged_result_is_rebuilt_from_the_final_state()
    {
        space.Write("case.toml", SampleCases.Sine);
        space.Run("run", "case.toml", "--out", "out").Expect(0);
        Table before = space.Summary("out");
        File.WriteAllText($"{space.Runs("out").Single()}/result.json", "{ \"format\": 1, \"sta");

        space.Run("run", "case.toml", "--out", "out").Expect(0, "result.json is damaged", "resuming from step 100,");

        space.Summary("out").AssertCloseTo(before, 1e-14, "l2_error", "l2_norm");
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_full_disk_fails_a_stop_but_not_a_run_that_can_finish(int ranks)
    {
        // The second run's state takes over 11 MB.
        space.Write("case.toml", SampleCases.Sine + "[[sweep]]\nmesh.cells = [8, 400]\ndomain.y = [[0, 6]]");
        string[] run = [.. Tools.Launcher(Tools.Mpich, ranks), space.Program, "run", "case.toml", "--out", "disk/out", "--set", "time.step=0.05"];
        space.Run("run", "case.toml", "--out", "out", "--set", "time.step=0.05", "--task", "1/2").Expect(0);
        Dictionary<string, string> finished = space.Results("out");

        OnSmallDisk([.. run, "--wall-time", "0s"]).Expect(1, "its checkpoint could not be written");
        Assert.Equal(["ok", "failed"], space.Summary("out")["status"]);

        OnSmallDisk(run).Expect(0, "The final state could not be written");
        Assert.Equal(["ok", "ok"], space.Summary("out")["status"]);
        Assert.Equal(finished, space.Results("out").Intersect(finished));
        Assert.Empty(Directory.GetFiles(space.PathOf("out"), "*.partial", SearchOption.AllDirectories));
    }

    [Fact]
    public void Standard_output_on_a_full_disk_does_not_cost_the_tables()
    {
        space.Write("case.toml", SampleCases.Sine);

        space.Execute("sh", "-c", "\"$0\" run case.toml --out out > /dev/full", space.Program).Expect(1, "could not be printed", "No space left");

        Assert.Equal(["ok"], space.Summary("out")["status"]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void An_unwritable_folder_is_refused_and_keeps_its_results(int ranks)
    {
        space.Write("case.toml", SampleCases.ThreeMeshes);
        space.Run("run", "case.toml", "--out", "out").Expect(0);
        Dictionary<string, string> finished = space.Results("out");
        string[] asUser = Environment.IsPrivilegedProcess ? [Tools.Require("setpriv"), "--bounding-set=-dac_override", "--inh-caps=-dac_override"] : [];
        string[] again = [.. asUser, .. Tools.Launcher(Tools.Mpich, ranks), space.Program, "run", "case.toml", "--out", "out", "--fresh"];

        space.Execute("chmod", "-R", "a-w", "out/runs").Expect(0);
        Outcome runsRefuse = space.Execute(again);
        space.Execute("chmod", "a-w", "out").Expect(0);
        Outcome allRefuses = space.Execute(again);
        space.Execute("chmod", "-R", "u+w", "out").Expect(0);

        runsRefuse.Expect(1, "could not start", "denied");
        allRefuses.Expect(2, "Cannot write results to out", "denied");
        Assert.Equal(finished, space.Results("out"));
    }

    /// <summary>
    /// Runs with a copy of out/ on a disk of 8 MB, mounted in a namespace of its own, and copies the folder back.
    /// Where such mounts are not allowed, a limit on the size of files stands in for the disk.
    /// </summary>
    private Outcome OnSmallDisk(string[] command)
    {
        const string Mount = "mount -t tmpfs -o size=8m tmpfs disk", Script = "cp -r out disk && \"$@\"; code=$?; rm -r out && mv disk/out .; exit $code";
        string[] isolated = ["unshare", "--user", "--map-root-user", "--mount"];
        Directory.CreateDirectory(space.PathOf("disk"));
        return space.Execute([.. isolated, "sh", "-c", Mount]).Code == 0
            ? space.Execute([.. isolated, "sh", "-c", $"{Mount} && {Script}", "sh", .. command])
            : space.Execute(["env", "DOTNET_EnableWriteXorExecute=0", "bash", "-c", $"ulimit -f 8000 && {Script}", "bash", .. command]);
    }
}
