using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using MixedDg.Benchmarks;

switch (args)
{
    case ["operator"]:
        Job job = Job.ShortRun.WithIterationCount(7).WithToolchain(InProcessNoEmitToolchain.Instance);
        Summary summary = BenchmarkRunner.Run<OperatorBenchmark>(
            ManualConfig.CreateMinimumViable().AddJob(job).WithOptions(ConfigOptions.DisableLogFile).AddLogger(NullLogger.Instance).WithArtifactsPath(Path.GetTempPath()));
        return summary.HasCriticalValidationErrors ? 1 : 0;
    case ["scaling"]:
        ScalingReport.Write(Console.Out);
        return 0;
    default:
        Console.Error.WriteLine("usage: MixedDg.Benchmarks operator|scaling");
        return 2;
}
