namespace MixedDg.Batch.Plots;

/// <summary>A mark on an axis; a minor one has no label.</summary>
/// <param name="Fraction">From 0 at the lower end to 1 at the upper.</param>
internal sealed record Tick(double Fraction, string? Label);

/// <summary>An axis: where values lie along it, and its ticks.</summary>
internal sealed class Scale
{
    private readonly Extent extent;
    private readonly bool logarithmic;

    private Scale(Extent extent, bool logarithmic) => (this.extent, this.logarithmic) = (extent, logarithmic);

    public List<Tick> Ticks { get; } = [];

    /// <summary>The power of ten that the labels leave out, such as ×10⁻⁶; empty if there is none.</summary>
    public string Factor { get; private set; } = "";

    public double WidestLabel
    {
        get
        {
            double widest = 0;
            foreach (Tick tick in Ticks)
            {
                widest = Math.Max(widest, Lettering.Width(tick.Label ?? ""));
            }

            return widest;
        }
    }

    /// <param name="margin">The room beyond the values at each end, as a fraction of their range.</param>
    /// <param name="mostTicks">Ticks lie at multiples of 1, 2 or 5 times a power of ten, as many as this allows.</param>
    public static Scale Linear(Extent values, double margin, int mostTicks = 7)
    {
        Extent extent = values.Opened();
        var scale = new Scale(extent.Widened(margin * extent.Length), logarithmic: false);
        scale.AddEvenTicks(mostTicks);
        return scale;
    }

    /// <summary>For positive values. It spans at least a factor of five, so that two ticks have labels.</summary>
    public static Scale Logarithmic(Extent values, double margin)
    {
        Extent exponents = values.IsEmpty ? new(0, 1) : new(Math.Log10(values.Low), Math.Log10(values.High));
        var scale = new Scale(exponents.Widened(Math.Max(margin * exponents.Length, (0.72 - exponents.Length) / 2)), logarithmic: true);
        scale.AddDecades();
        return scale;
    }

    /// <summary>NaN for a value that this scale cannot show.</summary>
    public double FractionOf(double value) =>
        Extent.CanShow(value) && (value > 0 || !logarithmic) ? ((logarithmic ? Math.Log10(value) : value) - extent.Low) / extent.Length : double.NaN;

    private void AddEvenTicks(int mostTicks)
    {
        double least = extent.Length / mostTicks;
        int exponent = (int)Math.Floor(Math.Log10(least));
        double mantissa = least / Math.Pow(10, exponent);
        (int multiple, exponent) = mantissa <= 1 ? (1, exponent) : mantissa <= 2 ? (2, exponent) : mantissa <= 5 ? (5, exponent) : (1, exponent + 1);
        double step = multiple * Math.Pow(10, exponent);

        int magnitude = (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(extent.Low), Math.Abs(extent.High))));
        int leftOut = magnitude is < -2 or > 4 ? magnitude : 0;
        Factor = leftOut == 0 ? "" : "×" + Lettering.PowerOfTen(leftOut);
        for (long i = (long)Math.Ceiling((extent.Low / step) - 1e-6); i <= (extent.High / step) + 1e-6; i++)
        {
            string label = i == 0 ? "0" : Digits.Fixed(i * multiple * Math.Pow(10, exponent - leftOut), Math.Max(0, leftOut - exponent));
            Ticks.Add(new Tick(((i * step) - extent.Low) / extent.Length, label.Replace('-', '−')));
        }
    }

    private void AddDecades()
    {
        int stride = (int)Math.Ceiling(extent.Length / 9);
        bool isShort = extent.Length < 2.2, inDecimals = extent.Low > -3.5 && extent.High < 4;
        for (int decade = (int)Math.Floor(extent.Low); decade <= extent.High; decade++)
        {
            for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++)
            {
                double fraction = (decade + Math.Log10(digit) - extent.Low) / extent.Length;
                string? label = !(isShort ? digit is 1 or 2 or 5 : digit == 1 && decade % stride == 0) ? null
                    : isShort && inDecimals ? Digits.Fixed(digit * Math.Pow(10, decade), Math.Max(0, -decade))
                    : (digit == 1 ? "" : Digits.Count(digit) + "×") + Lettering.PowerOfTen(decade);
                if (fraction is >= -1e-9 and <= 1 + 1e-9)
                {
                    Ticks.Add(new Tick(fraction, label));
                }
            }
        }
    }
}
