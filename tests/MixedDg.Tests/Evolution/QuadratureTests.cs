using MixedDg.Bases;
using MixedDg.Discretization;
using MixedDg.Discretization.Quadrature;
using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Planning;
using MixedDg.Tests.Support;

namespace MixedDg.Tests.Evolution;

/// <summary>High degrees, rules of few points, and polynomials that are taken inside the transform.</summary>
public sealed class QuadratureTests
{
    [Fact]
    public void A_polynomial_inside_the_transform_is_the_one_over_the_cells()
    {
        var random = new Random(17);
        string[] walls = ["pp", "nn", "hh"];
        for (int trial = 0; trial < 30; trial++)
        {
            int dimension = 1 + (trial % 3);
            int degree = random.Next(1, dimension == 3 ? 5 : 17);
            Axis AnyAxis(int _) => Boxes.Axis(walls[random.Next(3)], random.Next(2, 12), -1, 3 * random.NextDouble());
            var problem = new Problem
            {
                Axes = [.. Enumerable.Range(0, dimension).Select(AnyAxis)],
                Degree = degree,
                Flux = Flux.Penalty,
                Initial = 0,
                Time = new(1, 1) { Scheme = TimeScheme.Etdrk4 },
            };
            RunPlan plan = Runs.AnyPlan(problem, [.. problem.Axes.Select(_ => random.Next(1, 3))]);

            double[] errors = ThreadCommunicator.Run(plan.Ranks, ranks => Difference(plan, ranks));

            Assert.True(errors[0] < 1e-13, $"{errors[0]:0.0e+0} {Runs.Describe(problem)}");
        }
    }

    // The front 1/(1 + exp((x − ct)/√6))², with c = 5/√6, solves Fisher's equation (Ablowitz and Zeppetella, 1979).
    [Theory]
    [InlineData(9, null, 1e-6)]
    [InlineData(12, 13, 3e-8)]
    [InlineData(16, 17, 1e-9)]
    [InlineData(16, 40, 1e-9)]
    public void A_high_degree_follows_a_front_with_any_rule(int degree, int? points, double error)
    {
        var problem = new Problem
        {
            Equation = new WrittenEquation(new FieldEquation("u", "u_xx + u*(1 - u)")),
            Axes = [Boxes.Axis("nn", 18, -60, 60)],
            Degree = degree,
            Quadrature = points,
            Exact = "1/(1 + exp((x - 5/sqrt(6)*t)/sqrt(6)))^2",
            Time = new(1, 0.01) { Scheme = TimeScheme.Etdrk4 },
        };

        Assert.InRange(Runs.Error(problem), 0, error);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(17)]
    public void A_rule_must_have_a_point_for_each_mode_and_not_far_more(int points)
    {
        Problem problem = Measuring.Measured.Still("x", "nn", 2, 3) with { Quadrature = points };

        Assert.Equal("mesh.quadrature", Assert.Throws<ProblemException>(() => new Simulation(problem)).Key);
    }

    [Fact]
    public void A_family_with_only_a_tolerance_has_its_scheme_chosen()
    {
        Problem problem = Measuring.Measured.Still("sin(x)", "nn", 2, 3) with { Time = new(1) };

        Assert.Equal(TimeScheme.Etdrk4, RunPlan.For(problem).Schemes[0]);
        Assert.Equal([TimeScheme.Theta], RunPlan.For(problem with { Time = new(1) { Theta = 1 } }).Schemes);
        Assert.Equal([TimeScheme.Theta], RunPlan.For(problem with { Time = new(1, 0.1) { Tolerance = 1e-6 } }).Schemes);
    }

    private static double Difference(RunPlan plan, ICommunicator ranks)
    {
        var basis = new EigenRepresentation(plan.Axes, 0, new ProcessGrid(plan.Grid), ranks);
        Block block = basis.Block;
        var term = new NonlinearTerm(block, "(u - 2)^3 + u - 1", null, block.Modes);
        var cells = new Field(block.Length);
        new Projection(block, plan.Axes.Length == 1 ? "2 + random() + sin(5*x)" : "2 + random() + sin(5*x*y)").Apply(
            0,
            cells
        );
        Field u = basis.NewField();
        Field expected = basis.NewField();
        Field actual = basis.NewField();
        basis.FromCells(cells, u);
        term.Project(cells, null, cells);
        basis.FromCells(cells, expected);

        basis.Transform.Project(new(new(new Field(term.Coefficients!), term.Origin)), u, actual);

        Vectors.Add(-1, expected.Span, actual.Span);
        return ranks.Norm(actual) / ranks.Norm(expected);
    }
}
