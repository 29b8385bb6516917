using MixedDg.Discretization;
using MixedDg.Formulas;

namespace MixedDg.Problems;

/// <summary>Warns if the initial data excite fine modes that should vanish at once, but that θ near 1/2 keeps to the end.</summary>
internal static class Ringing
{
    // The part of the data's size from which a lasting oscillation is worth a warning.
    private const double Visible = 1e-3;

    public static List<Warning> Check(RunPlan plan, Samples samples)
    {
        TimeSettings time = plan.Problem.Time;
        if (plan.Problem.Initial is not { } given || time.Scheme != TimeScheme.Theta || plan.Steps is not { } steps || plan.DampedSteps > 0)
        {
            return [];
        }

        double norm = AxisOperator.NormBound(plan.Axes, plan.Model.Sigma), z = plan.Step * plan.Model.Stiffness * norm * norm;
        double gain = (1 - ((1 - time.Theta) * z)) / (1 + (time.Theta * z));
        if (gain > 0 || Math.Pow(-gain, steps) < 0.1)
        {
            return [];
        }

        // Crank–Nicolson keeps the waves that are shorter than this.
        double length = Math.Pow(plan.Step * plan.Model.Stiffness / (4 * steps), 0.25);
        Formula initial = given.Substitute(Variable.T, 0);
        string? cause = initial.DependsOn(Variable.Random) || FluxLimits.HasKinks(initial) ? "are not smooth" : Mismatch(plan, initial, length, samples.Scattered());
        return cause is null ? [] : [new(
            "ringing",
            $"the initial data {cause}, which excites fine modes that theta = {time.Theta} does not damp at this step, so they spoil the norm and the energy; set time.damped_steps = 2")];
    }

    private static string? Mismatch(RunPlan plan, Formula initial, double length, Point[] points)
    {
        double size = Samples.Largest(initial, points);
        bool Differs(int axis, int side, int datum, Formula wanted)
        {
            Formula own = WallData.Of(initial, datum, axis, side, plan.Axes.Length).Substitute((Variable)axis, plan.Problem.Axes[axis].Position(side));
            return Samples.Largest(Formula.Difference(own, wanted.Substitute(Variable.T, 0)), points) * Math.Pow(length, datum) > Visible * size;
        }

        for (int datum = 0; datum < 2; datum++)
        {
            foreach (WallData wall in plan.Walls)
            {
                if (WallData.Takes(wall.Wall, datum) && Differs(wall.Axis, wall.Side, datum, wall.Data[datum]))
                {
                    return $"do not meet {WallData.Key(wall.Axis, wall.Side)}.{WallData.Names[datum]}";
                }
            }

            for (int axis = 0; axis < plan.Axes.Length; axis++)
            {
                if (plan.Axes[axis].IsPeriodic && Differs(axis, 1, datum, WallData.Of(initial, datum, axis, 1, plan.Axes.Length).Substitute((Variable)axis, plan.Problem.Axes[axis].From)))
                {
                    return $"are not periodic in {"xyz"[axis]}";
                }
            }
        }

        return null;
    }
}
