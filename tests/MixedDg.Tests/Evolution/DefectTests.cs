using MixedDg.Evolution;
using MixedDg.Systems;
using MixedDg.Tests.Support;

namespace MixedDg.Tests.Evolution;

/// <summary>Adaptive exponential steps whose defect stands in for Richardson's estimate.</summary>
public sealed class DefectTests
{
    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-6)]
    [InlineData(1e-8)]
    public void Logistic_growth_follows_the_tolerance(double tolerance)
    {
        Problem problem = Exponential("u_t = u_xx + u*(1 - u); initial.u = 0.01", 8, tolerance) with
        {
            Exact = "1/(1 + 99*exp(-t))",
        };

        // The final norm is about √(2π), and the steps' errors add up.
        Assert.InRange(Runs.Error(problem) / Math.Sqrt(2 * Math.PI), 0, 5 * tolerance);
    }

    [Fact]
    public void A_run_that_is_restored_after_any_step_ends_bit_for_bit()
    {
        Problem problem = Exponential("u_t = -u_xxxx - u_xx/2 + u - u^3; initial.u = 0.1*cos(x) + 0.05", 6, 1e-7);
        double[] unbroken = Runs.Solution(problem);
        var state = new MemoryState(unbroken.Length);
        var simulation = new Simulation(problem);
        int stoodIn = 0;
        while (!simulation.Finished)
        {
            simulation.Step();
            StateHeader header = simulation.DescribeState();
            stoodIn += header.Scalars["defect_factor"] > 0 && header.Scalars["defect_age"] > 0 ? 1 : 0;
            simulation.SaveState(state);
            simulation = new Simulation(problem);
            simulation.RestoreState(header, state);
        }

        Assert.Equal(unbroken, state.U);
        Assert.InRange(stoodIn, simulation.Steps / 3, simulation.Steps);
    }

    [Theory]
    [InlineData(0.03, 1, 0.6)]
    [InlineData(0.045, 1, null)]
    [InlineData(0.005, 1, null)]
    [InlineData(0.03, 2, null)]
    [InlineData(double.NaN, 1, null)]
    public void A_defect_stands_in_only_near_the_step_that_it_was_compared_at(double defect, double size, double? error)
    {
        var gauge = new DefectGauge();
        gauge.Compare(0.025, 0.5, 15, 1);

        Assert.Equal(error, gauge.Predict(defect, size) is { } found ? Math.Round(found, 9) : null);
    }

    [Fact]
    public void A_defect_that_is_far_from_the_estimate_stands_in_for_nothing()
    {
        var gauge = new DefectGauge();
        gauge.Compare(0.5, 0.5, 15, 1);

        Assert.Null(gauge.Predict(0.5, 1));
    }

    private static Problem Exponential(string text, double end, double tolerance) =>
        Texts.Problem(text, "nn", 6, new(end) { Scheme = TimeScheme.Etdrk4, Tolerance = tolerance });
}
