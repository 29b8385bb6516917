using System.Globalization;
using MixedDg.Batch.Results;
using MixedDg.Batch.Tables;

namespace MixedDg.Batch.Reports;

/// <summary>The table on standard output: errors and orders where there is an exact solution, and final measures elsewhere.</summary>
internal static class TerminalTable
{
    public static void Write(TextWriter output, ResultSet results, IReadOnlyList<ConvergenceSeries> convergence)
    {
        IReadOnlyList<string> keys = results.OtherKeys;
        string[] Start(RunEntry entry) => [.. keys.Select(entry.ValueOf), $"{entry.Run.Degree}", entry.Run.CellsText, Format(entry.Run.Step, "0.00e+00")];
        string[] start = [.. keys, "degree", "cells", "dt"];

        if (convergence.Count > 0)
        {
            List<string[]> rows = [[.. start, "L2 error", "order", "max error", "order"]];
            foreach (ConvergenceSeries series in convergence)
            {
                rows.AddRange(series.Rows.Select(row => (string[])
                [
                    .. Start(row.Entry), Value(row.Entry.Result, row.Entry.Result.L2Error, "0.00000e+00"), Format(row.L2Order, "0.00"),
                    Format(row.Entry.Result.MaximumError, "0.00000e+00"), Format(row.MaximumOrder, "0.00"),
                ]));
                rows.Add([]);
            }

            AlignedTable.Write(output, rows[..^1]);
        }

        string[][] others =
        [
            .. results.Runs.Where(entry => !entry.Run.HasExact).Select(entry => (string[])
                [.. Start(entry), Value(entry.Result, entry.Result.L2Norm, "G10"), Format(entry.Result.Energy, "G10"), Format(entry.Result.Mass, "G10")]),
        ];
        if (others.Length > 0)
        {
            AlignedTable.Write(output, [[.. start, "L2 norm", "energy", "mass"], .. others]);
        }
    }

    private static string Value(RunResult result, double? value, string format) => result.Status == RunStatus.Ok ? Format(value, format) : result.StatusText;

    private static string Format(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "-";
}
