using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text.RegularExpressions;

namespace MixedDg.Cli.Tests;

/// <summary>
/// The ways of docs/install.md, each built from a copy of the sources and tried in an empty folder. The test script
/// installs the native tool.
/// </summary>
[Collection(nameof(Clone))]
public sealed partial class InstallationTests(Clone clone) : IDisposable
{
    private readonly Workspace _space = new() { Patience = TimeSpan.FromMinutes(5) };

    public void Dispose() => _space.Dispose();

    [Fact]
    public void The_portable_tool_installs_from_its_package()
    {
        clone.Dotnet(
            "pack",
            "src/MixedDg.Cli",
            "-c",
            "Release",
            "-p:PublishAot=false",
            "-o",
            _space.PathOf("packages")
        );
        _space
            .Execute("dotnet", "tool", "install", "MixedDg.Cli", "--tool-path", "tools", "--source", "packages")
            .Expect(0);
        _space.Program = _space.PathOf("tools/mixeddg");

        AssertWorksAloneAndUnderMpi();
    }

    [Fact]
    public void The_native_tool_loads_no_runtime_but_on_a_processor_that_lacks_its_instructions()
    {
        Assert.SkipUnless(
            Checkout.IsInstalled && Avx2.IsSupported,
            "scripts/test.sh installs it, where there is AVX2."
        );
        Assert.Contains(", native", _space.Run("doctor").Expect(0).Output);
        _space.Run("new", "biharmonic-1d").Expect(0);
        Outcome native = _space.Execute("env", "-i", "LD_DEBUG=files", _space.Program, "run", "biharmonic-1d.toml");
        Assert.DoesNotContain("libcoreclr", native.Expect(0).Errors);

        // The emulator ends where the program hands over to dotnet.
        string[] older = [Tools.Require("qemu-x86_64"), "-cpu", "Nehalem", _space.Program];
        Assert.Contains(", portable", _space.Execute([.. older, "doctor"]).Expect(0).Output);
        _space.Execute([.. older, "run", "biharmonic-1d.toml", "--out", "on older"]).Expect(0);
        Assert.Equal(
            _space.Summary("results/biharmonic-1d").Numbers("l2_error"),
            _space.Summary("on older").Numbers("l2_error"),
            (a, b) => Math.Abs(a - b) <= 1e-12
        );

        File.Copy(_space.Program, _space.PathOf("alone"));
        _space.Execute([.. older[..^1], "alone", "doctor"]).Expect(2, "which the processor lacks");
    }

    [Fact]
    public void The_self_contained_folder_needs_no_installed_runtime()
    {
        _space.Program = Path.Combine(clone.SelfContained, "mixeddg");

        AssertWorksAloneAndUnderMpi();

        // The dynamic loader lists every library that the process opens.
        string loaded = _space
            .Execute("env", "-i", "LD_DEBUG=files", _space.Program, "run", "biharmonic-1d.toml", "--fresh")
            .Errors;
        Assert.Contains(Path.Combine(clone.SelfContained, "libcoreclr.so"), loaded);
        Assert.DoesNotContain(RuntimeEnvironment.GetRuntimeDirectory(), loaded);
        Assert.DoesNotContain("libicu", loaded);
        Assert.DoesNotContain("libmpi", loaded);
    }

    [Fact]
    public void The_example_of_the_library_page_compiles_against_the_package_and_prints_what_the_page_shows()
    {
        string page = File.ReadAllText(Checkout.PathOf("docs/library.md"));
        string Block(string language) => page.Split($"```{language}\n")[1].Split("```")[0];
        clone.Dotnet("pack", "src/MixedDg", "-c", "Release", "-o", _space.PathOf("packages"));

        // Dependencies come from the cache that the build has filled; MixedDg itself must not get into it.
        string cache = _space
            .Execute("dotnet", "nuget", "locals", "global-packages", "--list")
            .Output.Split(": ", 2)[1]
            .Trim();
        _space.Environment["NUGET_PACKAGES"] = _space.PathOf("cache");
        _space.Execute("dotnet", "new", "console", "-o", "example", "--no-restore").Expect(0);
        _space
            .Execute(
                "dotnet",
                "add",
                "example",
                "package",
                "MixedDg",
                "--version",
                Batch.Product.Version,
                "--no-restore"
            )
            .Expect(0);
        _space.Write("example/Program.cs", Block("csharp"));
        _space
            .Execute(
                "dotnet",
                "build",
                "example",
                "-o",
                "built",
                "--source",
                _space.PathOf("packages"),
                "--source",
                cache,
                "--disable-build-servers",
                "-warnaserror"
            )
            .Expect(0);

        double[] expected = Numbers(Block("text"));
        Assert.NotEmpty(expected);
        Assert.Equal(expected, Numbers(_space.Execute(_space.PathOf("built/example")).Expect(0).Output), (a, b) =>
            Math.Abs(a - b) <= 1e-3 * Math.Abs(a)
        );

        // The library has no MPI: under a launcher, each process solves the problem for itself.
        Assert.Equal(
            2 * expected.Length,
            Numbers(
                _space.Execute([.. Tools.Launcher(Tools.Mpich, 2), _space.PathOf("built/example")]).Expect(0).Output
            ).Length
        );
    }

    private static double[] Numbers(string text) =>
        [.. Number().Matches(text).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"(?<= )-?\d+(\.\d+)?(e[-+]\d+)?")]
    private static partial Regex Number();

    private void AssertWorksAloneAndUnderMpi()
    {
        _space.Run("new", "biharmonic-1d").Expect(0);
        foreach ((string mpiexec, int ranks) in new[] { (Tools.Mpich, 1), (Tools.Mpich, 2), (Tools.OpenMpi, 2) })
        {
            string results = $"{mpiexec}-{ranks}";
            _space.Launch(mpiexec, ranks, "run", "biharmonic-1d.toml", "--out", results).Expect(0);

            Table table = _space.Table(results, "convergence.csv");
            Assert.Equal(table.Numbers("degree")[^1] + 1, table.Numbers("l2_order")[^1], 0.2);
            Assert.Equal(ranks, _space.Summary(results).Numbers("ranks")[^1]);
        }

        Assert.Contains(
            _space.Root,
            _space
                .Run("submit", "biharmonic-1d.toml", "--dry-run", "--max-tasks", "1")
                .Expect(0)
                .Output.Split("MIXEDDG=")[1]
                .Split('\n')[0]
        );
    }
}
