using System.Diagnostics;
using MixedDg.Batch.Results;
using MixedDg.Batch.Tables;

namespace MixedDg.Batch.Running;

/// <summary>
/// Measures the solution and keeps history.csv. Which steps get a row depends on the step alone,
/// so a restarted run has the same rows as an uninterrupted one.
/// </summary>
internal sealed class HistoryObserver(RunContext context) : RunObserver
{
    private const long MostRows = 1000;
    private const double LeastSecondsBetweenWrites = 5;

    private readonly Simulation simulation = context.Simulation;
    private readonly long? fixedStride = context.Run.Spec.Output.HistoryEvery ?? (context.Run.Plan.Steps + MostRows - 1) / MostRows;

    // Adaptive steps land on these, and their rows are kept.
    private readonly double[] outputTimes = context.Run.Plan.Steps is null ? [.. context.Run.Plan.Problem.Time.OutputTimes] : [];
    private long stride = 1;
    private long lastWrite = Stopwatch.GetTimestamp();
    private double secondsBetweenWrites = LeastSecondsBetweenWrites;
    private bool warned;

    public override void Start()
    {
        stride = Math.Max(1, fixedStride ?? 1);
        if (context.Resumed)
        {
            // Drops the rows that the last attempt wrote after its checkpoint.
            Write();
        }
        else
        {
            Record();
        }
    }

    public override void AfterStep()
    {
        // The number of adaptive steps is not known ahead, so every other row is dropped whenever there are too many.
        while (fixedStride is null && simulation.Steps > MostRows * stride)
        {
            stride *= 2;
            context.History.RemoveAll(row => !IsKept(row.Step, row.Time));
        }

        if (IsKept(simulation.Steps, simulation.Time) || simulation.Finished)
        {
            Record();
        }
    }

    public override void Poll()
    {
        if (Stopwatch.GetElapsedTime(lastWrite).TotalSeconds > secondsBetweenWrites)
        {
            Write();
        }
    }

    public override void Finish(RunStatus status) => Write();

    private bool IsKept(long step, double time) => step % stride == 0 || (outputTimes.Length > 0 && Array.BinarySearch(outputTimes, time) >= 0);

    private void Record()
    {
        using PhaseClock.Scope phase = context.Phases.Enter("history");
        Measures measures = simulation.Measure();
        if (context.Ranks.Rank == 0)
        {
            context.History.Add(new HistoryRow(simulation.Steps, simulation.Time, simulation.LastStep, measures.L2Norm, measures.Energy, measures.Mass));
        }

        if (!warned && simulation.EnergyWarning is { } warning)
        {
            warned = true;
            context.WarnOncePerSweep("energy", warning);
        }
    }

    private void Write()
    {
        using PhaseClock.Scope phase = context.Phases.Enter("history");
        long start = Stopwatch.GetTimestamp();
        if (context.Ranks.Rank == 0)
        {
            context.TryWrite("The history", () => HistoryTable.Write(context.Folder.History, context.History));
        }

        // However long the history grows, rewriting it takes at most 1 % of the time.
        secondsBetweenWrites = Math.Max(LeastSecondsBetweenWrites, 100 * Stopwatch.GetElapsedTime(start).TotalSeconds);
        lastWrite = Stopwatch.GetTimestamp();
    }
}
