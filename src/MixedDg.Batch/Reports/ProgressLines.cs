using System.Diagnostics;
using MixedDg.Batch.Running;

namespace MixedDg.Batch.Reports;

/// <summary>A plain line now and then during a long run: after 5 s, and then at widening intervals of up to 5 minutes.</summary>
internal sealed class ProgressLines(RunContext context) : RunObserver
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly double startTime = context.Simulation.Time;
    private double nextSeconds = 5;

    public override void Poll()
    {
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (seconds < nextSeconds)
        {
            return;
        }

        nextSeconds = seconds + Math.Min(seconds, 300);
        double time = context.Simulation.Time, end = context.Run.Plan.Problem.Time.End;
        context.Log.Information(
            "{Run}: step {Step}, t = {Time:G6} of {End:G6}, about {Left} left",
            context.Run.Name,
            context.Simulation.Steps,
            time,
            end,
            Units.Duration(seconds * (end - time) / (time - startTime)));
    }
}
