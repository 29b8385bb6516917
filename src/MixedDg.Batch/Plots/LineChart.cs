namespace MixedDg.Batch.Plots;

/// <summary>A triangle that shows the slope of y ∝ xᵖ on logarithmic axes. Its long side runs from a spot to another x.</summary>
internal sealed record SlopeTriangle(int Order, Spot From, double ToX)
{
    public Spot[] Corners => [From, new(ToX, From.Y), new(ToX, From.Y * Math.Pow(ToX / From.X, Order)), From];
}

/// <summary>Curves in a frame, with a legend.</summary>
internal sealed class LineChart(string xLabel, string yLabel)
{
    private const double Width = 380, Height = 285;

    public string Title { get; init; } = "";

    public bool LogarithmicX { get; init; }

    public bool LogarithmicY { get; init; }

    /// <summary>Values that the y axis spans even if no curve reaches them.</summary>
    public Extent LeastY { get; init; } = Extent.Empty;

    public List<Curve> Curves { get; } = [];

    public List<SlopeTriangle> Slopes { get; } = [];

    /// <summary>One curve without axes, for a gallery.</summary>
    public static Drawing Sketch(Spot[] values, double width, double height)
    {
        var chart = new LineChart("", "") { Curves = { Curve.Plain(0, "", values) } };
        Axes axes = chart.Fit(width, height);
        var line = new Canvas();
        chart.Curves[0].Draw(line, axes.Place(values));
        var canvas = new Canvas();
        canvas.Place(line.Finish(width, height), -axes.Area.Left, -axes.Area.Top);
        return canvas.Finish(width, height);
    }

    public Drawing Draw()
    {
        Axes axes = Fit(Width, Height);
        var canvas = new Canvas();
        axes.DrawGrid(canvas);
        var lines = new List<Spot[]>();
        foreach (SlopeTriangle slope in Slopes)
        {
            Spot[] corners = axes.Place(slope.Corners);
            var label = new Spot(corners[1].X + 4, ((corners[1].Y + corners[2].Y) / 2) + 5);
            canvas.Line(corners, new Pen("#444", 0.8));
            canvas.Text(label.X, label.Y, Digits.Count(slope.Order), "start");
            lines.Add([corners[0], corners[1], label with { X = label.X + 8 }, corners[2]]);
        }

        foreach (Curve curve in Curves)
        {
            lines.Add(axes.Place(curve.Values));
            curve.Draw(canvas, lines[^1]);
        }

        axes.DrawFrame(canvas, xLabel, yLabel, Title);
        List<Curve> named = Curves.FindAll(curve => curve.Label.Length > 0);
        Area legend = named.Count > 0 ? Legend.Draw(canvas, axes.Area, named, lines) : default;
        return canvas.Finish(Math.Max(axes.Area.Right + 22, legend.Right + 6), axes.Bottom);
    }

    private Axes Fit(double width, double height)
    {
        Extent x = Extent.Empty, y = LeastY;
        foreach (Spot[] values in Curves.Select(curve => curve.Values).Concat(Slopes.Select(slope => slope.Corners)))
        {
            foreach (Spot value in values)
            {
                if ((value.X > 0 || !LogarithmicX) && (value.Y > 0 || !LogarithmicY))
                {
                    (x, y) = (x.Including(value.X), y.Including(value.Y));
                }
            }
        }

        // Markers need room at the ends, while a bare line may run from edge to edge.
        double margin = Curves.Exists(curve => curve.Marker is not null) ? 0.05 : 0;
        return new Axes(
            LogarithmicX ? Scale.Logarithmic(x, margin) : Scale.Linear(x, margin), LogarithmicY ? Scale.Logarithmic(y, 0.05) : Scale.Linear(y, 0.05, 8), width, height);
    }
}
