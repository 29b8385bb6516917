using MathNet.Numerics.LinearAlgebra;
using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Planning;
using MixedDg.Tests.Support;

namespace MixedDg.Tests.Discretization;

public class LaplacianTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 40)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_operator_its_transpose_and_the_penalty_match_assembled_matrices_on_any_grid(int seed)
    {
        var random = new Random(seed);
        Problem problem = Boxes.AnyLinear(random, 700);
        FamilyPlan plan = Runs.Plan(problem, [.. problem.Axes.Select(_ => random.Next(1, 3))]);
        var scheme = new AssembledScheme(problem);
        Vector<double> u = Vector<double>.Build.Dense((int)plan.Unknowns, _ => random.NextDouble() - 0.5);
        string context = Runs.Describe(problem);

        Runs.AssertClose(
            [.. (scheme.B * u) - (0.7 * u)],
            Apply(plan, [.. u], (laplacian, x, y) => laplacian.Apply(x, y, transposed: false)),
            1e-12,
            context
        );
        Runs.AssertClose(
            [.. (u * scheme.B) - (0.7 * u)],
            Apply(plan, [.. u], (laplacian, x, y) => laplacian.Apply(x, y, transposed: true)),
            1e-12,
            context
        );
        Runs.AssertClose([.. (2 * scheme.P * u) + u], Apply(plan, [.. u], (laplacian, x, y) =>
            {
                x.Span.CopyTo(y.Span);
                laplacian.AddPenalty(2, x, y);
            }), 1e-12, context);
    }

    [Theory]
    [InlineData("pp", true)]
    [InlineData("pp hn", true)]
    [InlineData("hh nn pp", true)]
    [InlineData("cc pp", false)]
    public void B_is_symmetric_unless_a_wall_is_clamped(string walls, bool symmetric)
    {
        var random = new Random(1);
        FamilyPlan plan = FamilyPlan.For(
            new Problem
            {
                Axes = [.. Boxes.Axes(walls, 9).Select(axis => axis.Shaken(random, 0.3))],
                Initial = 0,
                Time = new(1, 1),
            }
        );
        double[] u = [.. Enumerable.Range(0, (int)plan.Unknowns).Select(_ => random.NextDouble())];
        double[] v = [.. u.Select(_ => random.NextDouble())];
        double Form(double[] trial, double[] test) =>
            Apply(plan, trial, (laplacian, x, y) => laplacian.Apply(x, y, transposed: false))
                .Zip(test, (a, b) => a * b)
                .Sum();

        Assert.Equal(symmetric, Math.Abs((Form(u, v) / Form(v, u)) - 1) < 1e-11);
    }

    [Theory]
    [InlineData(1, 256, 1)]
    [InlineData(2, 301, 7)]
    [InlineData(3, 320, 5)]
    [InlineData(6, 257, 3)]
    [InlineData(3, 515, 256)]
    public void On_long_rows_B_is_the_sum_of_its_axes_with_any_threads(int degree, int cells, int rows)
    {
        var random = new Random(degree);
        FamilyPlan plan = FamilyPlan.For(
            new Problem
            {
                Axes =
                [
                    Boxes.Axis("ch", cells, 0, 30).Shaken(random, 0.3),
                    Boxes.Axis("pp", rows, 0, 1).Shaken(random, 0.3),
                ],
                Degree = degree,
                Flux = Flux.Penalty,
                Initial = 0,
                Time = new(1, 1),
            }
        );
        double[] u = [.. Enumerable.Range(0, (int)plan.Unknowns).Select(_ => random.NextDouble())];
        double[] Product(AxisOperator?[] axes, double sigma, int threads) =>
            OnRanks.Apply(plan, u, (block, grid, ranks) => (x, y) =>
                {
                    using var team = new Team(threads, leastShare: 0);
                    new Laplacian(block, axes, sigma, grid, ranks).Apply(x, y, transposed: false);
                });

        double[] whole = Product(plan.Axes, 0.7, 1);

        double[] alongX = Product([plan.Axes[0], null], 0.7, 1);
        Runs.AssertClose([.. alongX.Zip(Product([null, plan.Axes[1]], 0, 1), (a, b) => a + b)], whole, 1e-13, "B");
        Assert.Equal(whole, Product(plan.Axes, 0.7, 3));
    }

    private static double[] Apply(FamilyPlan plan, double[] u, Action<Laplacian, Field, Field> action) =>
        OnRanks.Apply(plan, u, (_, grid, ranks) => (x, y) => action(new Laplacian(plan.Axes, 0.7, grid, ranks), x, y));
}
