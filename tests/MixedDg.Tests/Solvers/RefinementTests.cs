using MixedDg.Solvers.Direct;

namespace MixedDg.Tests.Solvers;

public sealed class RefinementTests
{
    [Theory]
    [InlineData(1e-3, 1e-7, 1e-11)]
    [InlineData(0.2, 4e-7, 3e-7)]
    [InlineData(0.2, 4e-7, 1.2e-6, 3e-7)]
    [InlineData(0.2, double.NaN)]
    public void A_refinement_ends_when_it_is_accurate_or_at_a_low_floor(params double[] corrections) =>
        Assert.Equal(corrections.Length, Taken(corrections));

    [Theory]
    [InlineData(0.2, 0.3, 0.5, 0.9)]
    [InlineData(0.2, 4e-6, 9e-6, 3e-6, 5e-6)]
    public void A_refinement_that_stays_far_from_the_solution_fails(params double[] corrections) =>
        Assert.Contains("does not reduce", Assert.Throws<SolverException>(() => Taken(corrections)).Message);

    private static int Taken(double[] corrections)
    {
        var refinement = new Refinement();
        return Array.FindIndex(corrections, error => refinement.EndsWith(error)) + 1;
    }
}
