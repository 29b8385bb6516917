using MixedDg.Kernels;
using MixedDg.Systems;
using MixedDg.Tests.Support;

namespace MixedDg.Tests.Graphs;

public class DerivativeTests
{
    private const string Slope2 = "dot(grad(u), grad(u))";

    public static TheoryData<int> Seeds => [.. Enumerable.Range(100, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_Jacobian_of_a_random_system_is_the_difference_quotient_of_its_rates(int seed)
    {
        var equation = new RandomEquation(seed);

        AssertJacobian(
            Manufactured.Problem(equation.Text, equation.Walls, 4, 1 + (seed % 3)),
            seed,
            equation.ToString()
        );
    }

    // With k + 1 points, polynomials of single fields and their slopes are taken inside the transform.
    [Theory]
    [InlineData("u_t = lap(u^3 - u - lap(u)) + sin(x + t); initial.u = 2 + sin(x)", "nn", 3)]
    [InlineData("u_t = -lap(lap(u)) + u^2 - (u - 1)^4; initial.u = 0.5 + sin(x + y)", "hh pp", 4)]
    [InlineData("u_t = lap(u) - u^3; initial.u = x*y - z", "pp hh nn", 2)]
    [InlineData("u_t = lap(u) - u^3 + v^2; v_t = lap(v + u^2) - u; initial.u = x; initial.v = cos(y)", "nn pp", 5)]
    public void So_is_the_Jacobian_of_polynomials_on_the_fewest_points(string text, string walls, int degree) =>
        AssertJacobian(
            Texts.Problem(text, walls, 5, new(1)) with
            {
                Degree = degree,
                Quadrature = degree + 1,
            },
            1,
            text
        );

    [Theory]
    [InlineData($"(u^2 - 1)^2/4 + {Slope2}/2", "hn pp")]
    [InlineData("(u + lap(u))^2/2 + u^4/4", "hn nh")]
    [InlineData($"(1 + u^2)*{Slope2}/2", "hn")]
    [InlineData($"sqrt(1 + {Slope2})", "hn nh")]
    [InlineData($"({Slope2} - 1)^2/4 + lap(u)^2/2", "hn pp")]
    [InlineData("(2 + sin(x))*lap(u)^2/2", "nh")]
    [InlineData("(u_x^2 + u_x*u_y + u_y^2)/2", "hh pp")]
    [InlineData("(u_x^2 + u_x*u_y + u_y^2)/2", "nn nn")]
    [InlineData("(u_xx^2 + 2*u_xy^2 + u_yy^2)/2", "hn pp")]
    [InlineData("dot(grad(lap(u)), grad(lap(u)))/2 + u^3", "hn")]
    [InlineData("u_x^2/2 + u^2*mean(u^2)", "nh")]
    public void The_discrete_variation_is_the_gradient_of_the_discrete_energy(string energy, string walls)
    {
        string text = $"u_t = -variation(u); energy = {energy}; initial.u = 0.5 + 0.3*sin(x + 1)";
        var probe = new Probe(Texts.Problem(text, walls, 5, new(1)).Graded(), 1);
        Field rate = probe.System.States.NewField();
        double Energy(double shift) => probe.System.Measure(probe.At(shift), 1, shift, 0).Energy;

        probe.System.Rates!.FindRate(probe.At(0), 0, rate, linearises: false);

        Assert.Equal(1, (Energy(-1e-5) - Energy(1e-5)) / 2e-5 / Vectors.Dot(rate.Span, probe.Direction.Span), 1e-6);
    }

    private static void AssertJacobian(Problem problem, int seed, string context)
    {
        var probe = new Probe(problem, seed);
        IRateForm form = probe.System.Rates!;
        Field result = probe.System.States.NewField();
        double[] Rate(double shift)
        {
            form.FindRate(probe.At(shift), 0.03, result, linearises: shift == 0);
            return result.Span.ToArray();
        }

        double[] quotient = [.. Rate(1e-6).Zip(Rate(-1e-6), (after, before) => (after - before) / 2e-6)];
        Rate(0);
        form.ApplyJacobian(probe.Direction, 0.03, result);

        Runs.AssertClose(quotient, result.Span.ToArray(), 1e-6, context);
    }

    /// <summary>A state near a run's initial one, and a random direction from it.</summary>
    private sealed class Probe
    {
        private readonly Field _start;
        private readonly Field _shifted;

        public Probe(Problem problem, int seed)
        {
            var random = new Random(seed);
            var simulation = new Simulation(problem);
            System = simulation.System;
            Direction = System.States.NewField();
            _start = System.States.NewField();
            _shifted = System.States.NewField();
            var cells = new Field(simulation.Block.Length);
            for (int field = 0; field < System.States.Count; field++)
            {
                for (int index = 0; index < cells.Length; index++)
                {
                    cells.Span[index] = random.NextDouble() - 0.5;
                }

                System.States[field].Basis.FromCells(cells, System.States.Part(Direction, field));
            }

            System.Start(_start, null);
            Vectors.Add(1e-3, Direction.Span, _start.Span);
        }

        public IDiscreteSystem System { get; }

        public Field Direction { get; }

        public Field At(double shift)
        {
            Vectors.Combine(1, _start.Span, shift, Direction.Span, _shifted.Span);
            System.States.Changed(_shifted);
            return _shifted;
        }
    }
}
