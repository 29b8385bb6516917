using System.Diagnostics;

namespace MixedDg.Batch.Running;

/// <summary>Wall time by phase. Every moment belongs to exactly one phase, so they add up to the whole.</summary>
internal sealed class PhaseClock
{
    private readonly Dictionary<string, double> seconds = [];
    private string current = "setup";
    private long since = Stopwatch.GetTimestamp();

    // Loops, here and in Read: the library's Sum and copy are not precompiled for doubles.
    public static double Total(IReadOnlyDictionary<string, double> phases)
    {
        double total = 0;
        foreach (KeyValuePair<string, double> phase in phases)
        {
            total += phase.Value;
        }

        return total;
    }

    /// <summary>Counts toward the phase until the scope is disposed.</summary>
    public Scope Enter(string phase)
    {
        var scope = new Scope(this, current);
        SwitchTo(phase);
        return scope;
    }

    /// <summary>Adds the time spent before a restart.</summary>
    public void Add(IReadOnlyDictionary<string, double> earlier)
    {
        foreach ((string phase, double time) in earlier)
        {
            Add(phase, time);
        }
    }

    public Dictionary<string, double> Read()
    {
        SwitchTo(current);
        var copy = new Dictionary<string, double>();
        foreach (KeyValuePair<string, double> phase in seconds)
        {
            copy[phase.Key] = phase.Value;
        }

        return copy;
    }

    private void Add(string phase, double time) => seconds[phase] = (seconds.TryGetValue(phase, out double before) ? before : 0) + time;

    private void SwitchTo(string phase)
    {
        long now = Stopwatch.GetTimestamp();
        Add(current, (double)(now - since) / Stopwatch.Frequency);
        (current, since) = (phase, now);
    }

    public readonly struct Scope(PhaseClock clock, string outer) : IDisposable
    {
        public void Dispose() => clock.SwitchTo(outer);
    }
}
