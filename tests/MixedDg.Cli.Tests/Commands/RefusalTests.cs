namespace MixedDg.Cli.Tests.Commands;

/// <summary>Bad input exits 2 with its cause, before anything is written.</summary>
public sealed class RefusalTests : IDisposable
{
    private readonly Workspace _space = new();

    public RefusalTests() => _space.Write("sine.toml", SampleCases.Sine);

    public void Dispose() => _space.Dispose();

    [Theory]
    [InlineData("run", "Required argument missing")]
    [InlineData("chek sine.toml", "did you mean check?")]
    [InlineData("run absent.toml", "no such file")]
    [InlineData("run --frsh sine.toml", "did you mean --fresh?")]
    [InlineData("run sine.toml --task 2/2", "I from 0 to N-1")]
    [InlineData("run sine.toml --wall-time 10", "HH:MM:SS")]
    [InlineData("run sine.toml --grid 2x", "such as 2x3")]
    [InlineData("run sine.toml --grid 2", "--grid")]
    [InlineData("run sine.toml --ranks-per-run 2", "does not divide")]
    [InlineData("run sine.toml --set mesh.cels=3", "mesh.cells")]
    [InlineData("run sine.toml --set solution.initial_from=nowhere", "does not exist")]
    [InlineData("run sine.toml --out sine.toml/below", "Cannot write results")]
    [InlineData("submit sine.toml --dry-run -- --array=0-3", "--max-tasks")]
    [InlineData("report nowhere", "does not exist")]
    [InlineData("report .", "holds no runs")]
    [InlineData("new rols", "rolls")]
    public void A_bad_command_line_is_refused(string line, string cause) =>
        AssertRefused(_space.Run(line.Split(' ')), cause);

    [Theory]
    [InlineData("time.step = [1e-3, 1e-4, 0]", "time.step")]
    [InlineData("equation.a2 = [-1, 1]", "equation.a2")]
    [InlineData("time.theta = [0.5, 0]", "time.step")]
    [InlineData("solution.initial = ['sin(x)', 'log(x - 1)']", "solution.initial")]
    public void A_fault_in_the_last_run_of_a_sweep_is_found_before_the_first_starts(string sweep, string key)
    {
        _space.Write("sine.toml", $"{SampleCases.Sine}[[sweep]]\n{sweep}");

        AssertRefused(_space.Run("run", "sine.toml"), "sine.toml:", key);
        Outcome parallel = _space.Launch(Tools.Mpich, 2, "run", "sine.toml");
        AssertRefused(parallel, key);
        Assert.Equal(1, parallel.Count("error:"));
    }

    [Theory]
    [InlineData("run", "4000")]
    [InlineData("check", "4000")]
    [InlineData("check", "100000")]
    public void A_run_that_does_not_fit_says_how_many_ranks_would_do(string command, string cells)
    {
        _space.Environment["DOTNET_GCHeapHardLimit"] = "0x40000000";
        string[] large = ["sine.toml", "--set", "domain.y=[0,1]", "--set", $"mesh.cells={cells}"];

        Outcome refusal = _space.Run([command, .. large]);

        AssertRefused(refusal, "mesh.cells", "ranks with 1.0 GiB each would do");
        string ranks = refusal.Errors.Split(" ranks with")[0].Split(' ')[^1];
        _space.Run(["check", .. large, "--ranks-per-run", ranks]).Expect(0);
    }

    [Fact]
    public void Under_a_limit_on_address_space_a_small_run_works_and_a_large_one_is_refused()
    {
        string[] limited =
        [
            "sh",
            "-c",
            "ulimit -v 2000000 && exec \"$@\"",
            "sh",
            _space.Program,
            "run",
            "sine.toml",
            "--set",
            "domain.y=[0,1]",
        ];

        AssertRefused(_space.Execute([.. limited, "--set", "mesh.cells=2000"]), "ulimit -v", "would do");
        _space.Execute([.. limited, "--set", "mesh.cells=200"]).Expect(0);
    }

    private void AssertRefused(Outcome outcome, params string[] phrases)
    {
        outcome.Expect(2, phrases);
        Assert.Equal("", outcome.Output);
        Assert.Equal([_space.PathOf("sine.toml")], Directory.GetFileSystemEntries(_space.Root));
    }
}
