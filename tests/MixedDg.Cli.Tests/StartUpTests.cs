namespace MixedDg.Cli.Tests;

/// <summary>
/// A short run of the portable program spends most of its time in the runtime, which loads types and compiles what was
/// not precompiled. These count that work. LINQ over numbers and tuples is what usually adds to it.
/// </summary>
[Collection(nameof(Clone))]
public sealed class StartUpTests(Clone clone) : IDisposable
{
    private const string Named = """equation = { type = "swift-hohenberg", epsilon = 0.3 }""";
    private const string Written = """
        equation.u_t = "lap(variation(u))"
        equation.energy = "(u + lap(u))^2/2 - u^2/8 + u^4/4"
        """;

    private static readonly string[] Unneeded =
    [
        "PureHDF",
        "CsvHelper",
        "MPI",
        "System.Text.RegularExpressions",
        "System.Linq.Expressions",
        "System.Security.Cryptography",
    ];

    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Theory]
    [InlineData(Named, 190)]
    [InlineData(Written, 270)]
    public void A_short_run_compiles_and_loads_little(string equation, int mostUnoptimised)
    {
        _space.Program = Path.Combine(clone.SelfContained, "mixeddg");
        _space.Write(
            "case.toml",
            $$"""
            {{equation}}
            domain = { x = [0, 40], y = [0, 40] }
            solution.initial = "0.1*cos(pi*x/4)*sin(pi*y/10)"
            mesh = { degree = 7, cells = 8, flux = "penalty" }
            time = { end = 1, step = 0.5, scheme = "etdrk4" }
            """
        );
        _space.Environment["DOTNET_JitDisasmSummary"] = "1";
        _space.Environment["DOTNET_JitStdOutFile"] = _space.PathOf("compiled");
        _space.Environment["DOTNET_ReadyToRunLogFile"] = _space.PathOf("loaded");

        _space.Run("run", "case.toml").Expect(0);

        string[] compiled = File.ReadAllLines(_space.PathOf("compiled"));
        string loaded = File.ReadAllText(Assert.Single(Directory.GetFiles(_space.Root, "loaded*")));
        Assert.InRange(compiled.Count(line => line.Contains("[Tier0", StringComparison.Ordinal)), 1, mostUnoptimised);
        Assert.InRange(compiled.Count(line => line.Contains("[FullOpts", StringComparison.Ordinal)), 1, 80);
        Assert.Contains("/MixedDg.Core.dll", loaded);
        Assert.All(Unneeded, assembly => Assert.DoesNotContain($"/{assembly}.dll", loaded));
    }
}
