namespace MixedDg.Batch.Reports;

/// <summary>
/// Estimates how long a list of runs has to go: the current run from its recent pace, since adaptive steps grow,
/// and the later ones from their estimated costs, at the rate that the earlier ones and this one have shown.
/// </summary>
/// <param name="totalCost">The runs' estimated costs, added up.</param>
internal sealed class TimeLeft(double totalCost)
{
    private double finishedCost;
    private double currentCost;

    // The pace is measured from the older of two marks, which are renewed as the run goes on.
    private Mark began, older, newer, latest;

    /// <summary>The part of the whole work that is done.</summary>
    public double Fraction => Math.Clamp((finishedCost + (currentCost * (latest.Fraction - began.Fraction))) / totalCost, 0, 1);

    /// <summary>Null until the pace is known.</summary>
    public double? Seconds
    {
        get
        {
            double remainingCost = currentCost * (1 - latest.Fraction), laterCost = Math.Max(0, totalCost - finishedCost - (currentCost * (1 - began.Fraction)));
            if (latest.Fraction <= older.Fraction)
            {
                return finishedCost > 0 ? (remainingCost + laterCost) * began.Seconds / finishedCost : null;
            }

            double current = (1 - latest.Fraction) * (latest.Seconds - older.Seconds) / (latest.Fraction - older.Fraction);
            return current + (laterCost * (latest.Seconds + current) / (finishedCost + (currentCost * (1 - began.Fraction))));
        }
    }

    /// <param name="fraction">How much of the run an earlier job has done.</param>
    /// <param name="seconds">Since the first run began.</param>
    public void Begin(double cost, double fraction, double seconds)
    {
        currentCost = cost;
        totalCost -= cost * fraction;
        began = older = newer = latest = new Mark(seconds, fraction);
    }

    public void Advance(double fraction, double seconds)
    {
        latest = new Mark(seconds, fraction);
        if (seconds - newer.Seconds > Math.Max(1, (seconds - began.Seconds) / 8))
        {
            (older, newer) = (newer, latest);
        }
    }

    /// <summary>Takes the current run, if it was begun, and what it had left to do off the list.</summary>
    /// <param name="cost">The run's whole cost.</param>
    public void End(double cost)
    {
        finishedCost += currentCost * (latest.Fraction - began.Fraction);
        totalCost -= currentCost > 0 ? currentCost * (1 - latest.Fraction) : cost;
        currentCost = 0;
    }

    private readonly record struct Mark(double Seconds, double Fraction);
}
