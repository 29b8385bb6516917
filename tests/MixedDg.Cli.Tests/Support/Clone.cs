namespace MixedDg.Cli.Tests.Support;

/// <summary>What a fresh clone holds of the sources: no bin/ and no obj/.</summary>
public sealed class Clone : IDisposable
{
    private readonly Workspace _folder = new() { Patience = TimeSpan.FromMinutes(10) };
    private string? _selfContained;

    public Clone()
    {
        string[] left = ["bin", "obj", ".git", "./artifacts", "./results", "./tests"];
        _folder
            .Execute([
                "tar",
                "-C",
                Checkout.Root,
                .. left.Select(name => $"--exclude={name}"),
                "-cf",
                "sources.tar",
                ".",
            ])
            .Expect(0);
        _folder.Execute("tar", "-xf", "sources.tar").Expect(0);
    }

    /// <summary>The folder of the self-contained program, which has been moved since it was published.</summary>
    public string SelfContained => _selfContained ??= Publish();

    // The analysers have had their say in the build. A build server would outlive the test and keep its pipes open.
    public void Dotnet(params string[] arguments) =>
        _folder.Execute(["dotnet", .. arguments, "--disable-build-servers", "-p:RunAnalyzers=false"]).Expect(0);

    public void Dispose() => _folder.Dispose();

    private string Publish()
    {
        Dotnet("publish", "src/MixedDg.Cli", "-c", "Release", "--self-contained", "-o", _folder.PathOf("built"));
        Directory.Move(_folder.PathOf("built"), _folder.PathOf("moved here"));
        return _folder.PathOf("moved here");
    }
}

[CollectionDefinition(nameof(Clone))]
public sealed class UsersOfAClone : ICollectionFixture<Clone>;
