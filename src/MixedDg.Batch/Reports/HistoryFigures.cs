using MixedDg.Batch.Plots;
using MixedDg.Batch.Results;
using MixedDg.Batch.Storage;
using MixedDg.Batch.Tables;

namespace MixedDg.Batch.Reports;

/// <summary>The energy against time and, where it adapts, the step.</summary>
internal static class HistoryFigures
{
    /// <param name="runs">No more than one chart can tell apart.</param>
    /// <param name="keys">Those that name the runs.</param>
    public static List<Figure> Of(List<RunEntry> runs, List<string> keys, Action<string> warn)
    {
        LineChart energy = new("t", "energy"), early = new("t", "energy") { LogarithmicX = true }, steps = new("t", "Δt") { LogarithmicY = true };
        bool fallsEarly = false;
        foreach (RunEntry entry in runs)
        {
            List<HistoryRow> rows = Read(entry, warn);
            if (rows.Count < 2)
            {
                continue;
            }

            int style = energy.Curves.Count;
            string label = Labels.Of(entry, keys);
            Spot[] values = [.. rows.ConvertAll(row => new Spot(row.Time, row.Energy))];
            energy.Curves.Add(Curve.Plain(style, label, values));
            fallsEarly |= FallsEarly(values);
            if (entry.Run.Step is null)
            {
                steps.Curves.Add(Curve.Plain(style, label, [.. rows.ConvertAll(row => new Spot(row.Time, row.Size))]));
            }
        }

        early.Curves.AddRange(fallsEarly ? energy.Curves : []);
        var figures = new List<Figure>();
        Add(figures, "energy", "Energy against time.", energy);
        Add(figures, "energy-log-time", "The same on a logarithmic time axis, which shows the early stages.", early);
        Add(figures, "time-step", "The adaptive time step.", steps);
        return figures;
    }

    private static void Add(List<Figure> figures, string name, string caption, LineChart chart)
    {
        if (chart.Curves.Count > 0)
        {
            figures.Add(new Figure(name, caption, chart.Draw()));
        }
    }

    // Whether half of the change comes in the first tenth of the time.
    private static bool FallsEarly(Spot[] values)
    {
        int tenth = 0;
        while (values[tenth].X < values[^1].X / 10)
        {
            tenth++;
        }

        return tenth > 4 && !Extent.Empty.Including(values[0].Y).Including(values[^1].Y).IsFlat && (values[tenth].Y - values[0].Y) / (values[^1].Y - values[0].Y) > 0.5;
    }

    private static List<HistoryRow> Read(RunEntry entry, Action<string> warn)
    {
        try
        {
            return HistoryTable.Read(entry.Folder.History);
        }
        catch (Exception exception) when (exception is FormatException or CsvHelper.CsvHelperException || StorageError.Is(exception))
        {
            warn($"{entry.Folder.History} cannot be read, and is left out of the plots.");
            return [];
        }
    }
}
