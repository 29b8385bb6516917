using System.Diagnostics;
using MixedDg.Batch.Planning;
using MixedDg.Batch.Plots;
using MixedDg.Batch.Running;

namespace MixedDg.Batch.Reports;

/// <summary>
/// Shows how far a list of runs has come: as a bar in a terminal, after half a second, and
/// otherwise as a plain line after 5 s and then at widening intervals of up to 5 minutes.
/// </summary>
/// <param name="terminal">Null where there is no place for a bar.</param>
internal sealed class Progress(IReadOnlyList<PlannedRun> runs, StatusLine? terminal) : IDisposable
{
    private const int BarWidth = 24;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly TimeLeft left = new(CostOf(runs));
    private readonly StatusLine? status = terminal;
    private double nextBar = 0.5, nextLine = 5;
    private int finished;

    private double Elapsed => Stopwatch.GetElapsedTime(start).TotalSeconds;

    /// <summary>"0:07" or "2:05:30".</summary>
    public static string Clock(double seconds)
    {
        long whole = (long)Math.Ceiling(Math.Min(seconds, 1e12));
        return whole < 3600 ? $"{whole / 60}:{whole % 60:00}" : $"{whole / 3600}:{whole / 60 % 60:00}:{whole % 60:00}";
    }

    public RunObserver Watch(RunContext context) => new Observer(this, context);

    /// <summary>The run is over, whether it was computed here or not.</summary>
    public void End(PlannedRun run)
    {
        left.End(run.Plan.Cost);
        finished++;
    }

    public void Dispose() => status?.Show("");

    private static double CostOf(IReadOnlyList<PlannedRun> runs)
    {
        double total = 0;
        foreach (PlannedRun run in runs)
        {
            total += run.Plan.Cost;
        }

        return total;
    }

    private static double FractionOf(RunContext context) => context.Simulation.Time / context.Run.Plan.Problem.Time.End;

    private void Show(RunContext context)
    {
        double seconds = Elapsed;
        if (status is not null && seconds >= nextBar)
        {
            nextBar = seconds + 0.1;
            status.Show(Bar(context, status.Unicode));
        }

        if (seconds >= nextLine)
        {
            // Beside a bar, the line goes to the run's log alone.
            nextLine = seconds + Math.Min(seconds, 300);
            string estimate = left.Seconds is { } remaining ? $", about {Units.Duration(Math.Ceiling(remaining))} left" : "";
            context.Log.Write(
                status is null ? Serilog.Events.LogEventLevel.Information : Serilog.Events.LogEventLevel.Debug,
                "{Run}: step {Step}, {Place}; {Percent}% done{Estimate}",
                context.Run.Name,
                context.Simulation.Steps,
                Place(context),
                Percent(context),
                estimate);
        }
    }

    private string Bar(RunContext context, bool unicode)
    {
        int filled = Percent(context) * BarWidth / 100;
        string bar = unicode ? new string('█', filled).PadRight(BarWidth, '░') : $"[{new string('#', filled).PadRight(BarWidth, '.')}]";
        return $"{bar} {Percent(context),2}%  {(left.Seconds is { } remaining ? Clock(remaining) : "-:--")} left  {Place(context)}";
    }

    // A single run counts from t = 0, also after a restart.
    private int Percent(RunContext context) => Math.Min(99, (int)(100 * (runs.Count == 1 ? FractionOf(context) : left.Fraction)));

    private string Place(RunContext context) =>
        (runs.Count > 1 ? $"run {finished + 1} of {runs.Count}, " : "") + $"t = {Digits.Short(context.Simulation.Time)} of {Digits.Short(context.Run.Plan.Problem.Time.End, 6)}";

    private sealed class Observer(Progress progress, RunContext context) : RunObserver
    {
        public override void Start()
        {
            progress.left.Begin(context.Run.Plan.Cost, FractionOf(context), progress.Elapsed);
            progress.Show(context);
        }

        public override void Poll()
        {
            progress.left.Advance(FractionOf(context), progress.Elapsed);
            progress.Show(context);
        }

        public override void Finish(Results.RunStatus status) => progress.left.Advance(FractionOf(context), progress.Elapsed);
    }
}
