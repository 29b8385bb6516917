using MixedDg.Bases;
using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Planning;
using MixedDg.Tests.Discretization;
using MixedDg.Tests.Support;

namespace MixedDg.Tests.Bases;

public class EigenTransformTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    // In the eigenbasis B is a product with the sums of the axes' eigenvalues; the stencil gives it by other means.
    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_route_diagonalises_B_with_the_same_bits(int seed)
    {
        var random = new Random(seed);
        int dimension = 2 + (seed % 2);
        int[] cells = [random.Next(3, 50), random.Next(4, 12), random.Next(4, 8)];
        int[] grid = [random.Next(1, 3), random.Next(1, dimension == 2 ? cells[1] : 4), random.Next(1, cells[2] + 1)];
        string[] walls = ["pp", "nn", "nh"];
        FamilyPlan plan = Plan([.. cells[..dimension].Select(n => Boxes.Axis(walls[random.Next(3)], n))], grid);
        double[] u = [.. Enumerable.Range(0, (int)plan.Unknowns).Select(_ => random.NextDouble() - 0.5)];
        var pieces = new Routing(1, random.Next(2, 5), random.Next(1, 3));
        Routing Relays() => Routing.Plain with { Group = random.Next(2, 6) };

        double[] plain = ApplyB(plan, u, [Routing.Plain, Routing.Plain]);

        Runs.AssertClose(ApplyStencil(plan, u), plain, 1e-12);
        Assert.Equal(plain, ApplyB(plan, u, [pieces, pieces]));
        Assert.Equal(plain, ApplyB(plan, u, [Relays(), Relays()]));
        Assert.Equal(plain, ApplyB(plan, u, [Routing.Plain, Relays()]));
    }

    [Theory]
    [InlineData("pp", 1200)]
    [InlineData("nn", 1031)]
    [InlineData("hh", 1120)]
    public void One_long_line_diagonalises_B_too(string walls, int cells)
    {
        var random = new Random(cells);
        FamilyPlan plan = Plan([Boxes.Axis(walls, cells)], [1]);
        double[] u = [.. Enumerable.Range(0, (int)plan.Unknowns).Select(_ => random.NextDouble() - 0.5)];

        Runs.AssertClose(ApplyStencil(plan, u), ApplyB(plan, u, []), 1e-12);
    }

    [Fact]
    public void Relays_cut_the_messages_and_send_nothing_more_between_hosts()
    {
        FamilyPlan plan = Plan([Boxes.Axis("nn", 144), Boxes.Axis("nn", 36)], [1, 36]);
        (long Messages, long Bytes)[] Count(Routing[]? routes) =>
            ThreadCommunicator.Run(
                36,
                ranks =>
                {
                    var transform = new EigenTransform(BasesOf(plan, ranks), new(plan.Grid), ranks, routes);
                    transform.Forward(new Field((int)plan.UnknownsPerRank), new Field(transform.Block.Length));
                    return (((ThreadCommunicator)ranks).MessagesSent, ((ThreadCommunicator)ranks).BytesToOtherHosts);
                },
                ranksPerHost: 6
            );

        // Each rank has a piece of 4 rows by 16 columns for each of the 30 on other hosts.
        Assert.All(Count([Routing.Plain, Routing.Plain]), sent => Assert.Equal((35, 30 * 4 * 16 * 8), sent));
        Assert.All(Count(null), sent => Assert.Equal((5 + 5, 30 * 4 * 16 * 8), sent));
    }

    [Fact]
    public void Ranks_with_different_teams_agree_on_the_pieces()
    {
        FamilyPlan plan = Plan([Boxes.Axis("nn", 256), Boxes.Axis("pp", 128)], [1, 2]);

        long[] messages = ThreadCommunicator.Run(2, ranks =>
        {
            using var team = new Team(1 + ranks.Rank);
            var transform = new EigenTransform(BasesOf(plan, ranks), new(plan.Grid), ranks);
            Field cells = new([.. Enumerable.Range(0, (int)plan.UnknownsPerRank).Select(i => Math.Sin(i))]);
            Field eigen = new(transform.Block.Length);
            Field back = new(cells.Length);
            transform.Forward(cells, eigen);
            transform.Backward(eigen, back);
            Runs.AssertClose(cells.Span.ToArray(), back.Span.ToArray(), 1e-14);
            return ((ThreadCommunicator)ranks).MessagesSent;
        });

        Assert.All(messages, count => Assert.InRange(count, 4, 16));
    }

    private static FamilyPlan Plan(Axis[] axes, int[] grid) =>
        Runs.Plan(
            new Problem
            {
                Equation = new SwiftHohenberg(0.3),
                Axes = axes,
                Degree = 3,
                Initial = "0",
                Time = new(1, 1),
            },
            grid[..axes.Length]
        );

    private static AxisBasis[] BasesOf(FamilyPlan plan, ICommunicator ranks) =>
        Array.ConvertAll(plan.Axes, axis => new AxisBasis(axis, ranks));

    // On one rank, whatever the plan's grid.
    private static double[] ApplyStencil(FamilyPlan plan, double[] u) =>
        OnRanks.Apply(Plan([.. plan.Problem.Axes], [1, 1, 1]), u, (_, alone, ranks) =>
            (x, y) => new Laplacian(plan.Axes, 0, alone, ranks).Apply(x, y, transposed: false)
        );

    private static double[] ApplyB(FamilyPlan plan, double[] u, Routing[] routes) =>
        OnRanks.Apply(plan, u, (_, grid, ranks) =>
        {
            var space = new EigenRepresentation(plan.Axes, 0, grid, ranks);
            var transform = new EigenTransform(space.Bases, grid, ranks, routes);
            return (x, y) =>
            {
                Field eigen = new(space.Length);
                transform.Forward(x, eigen);
                space.Apply(eigen, eigen, transposed: false);
                transform.Backward(eigen, y);
            };
        });
}
