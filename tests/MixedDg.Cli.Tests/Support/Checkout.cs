using System.Reflection;

// MPICH waits busily, so tests that ran side by side would starve each other.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace MixedDg.Cli.Tests.Support;

/// <summary>The sources, and the program under test.</summary>
internal static class Checkout
{
    public static string Root { get; } =
        typeof(Checkout)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "Checkout")
            .Value!;

    /// <summary>
    /// The tool that the test script installs, or else the one built beside the tests, which starts more
    /// slowly.
    /// </summary>
    public static string Program { get; } =
        Environment.GetEnvironmentVariable("MIXEDDG_TEST_PROGRAM") ?? Path.Combine(AppContext.BaseDirectory, "mixeddg");

    public static bool IsInstalled => !Program.StartsWith(AppContext.BaseDirectory, StringComparison.Ordinal);

    public static string PathOf(string relative) => Path.Combine(Root, relative);
}
