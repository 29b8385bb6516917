using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Problems;

namespace MixedDg.Evolution;

/// <summary>Holds the solution and takes it from step to step. A step that fails leaves it as it was.</summary>
internal abstract class Stepper(DiscreteSystem system)
{
    private readonly ITimeScheme _scheme = system.Plan.Problem.Time.Scheme == TimeScheme.Etdrk4 ? new ExponentialScheme(system) : new ThetaScheme(system, system.Plan.Problem.Time.Theta);
    private readonly ITimeScheme? _damping = system.Plan.DampedSteps > 0 ? new ThetaScheme(system, 1) : null;
    private readonly int _dampedSteps = system.Plan.DampedSteps;
    private Field? _half;

    public Field U { get; private set; } = system.Space.NewField();

    public double Norm { get; set; }

    public double Time { get; set; }

    public long Steps { get; set; }

    public double LastStep { get; set; }

    /// <summary>Where adaptive steps stand on their ladder of sizes.</summary>
    public int Level { get; set; }

    protected RunPlan Plan => system.Plan;

    protected DiscreteSystem System => system;

    protected Field Next { get; private set; } = system.Space.NewField();

    protected bool IsDamped => Steps < _dampedSteps;

    protected ITimeScheme Scheme => IsDamped ? _damping! : _scheme;

    public abstract void Step();

    /// <summary>Returns the norm of the result.</summary>
    protected double Advance(Field from, double norm, TimeStep step, Field to, Estimate? estimate = null)
    {
        system.View.Forget(to);
        double result = Math.Sqrt(system.Space.Communicator.Total(Scheme.Advance(from, norm, step, to, estimate)));
        return double.IsFinite(result) ? result : throw new SolverException(
            $"the solution is no longer finite; its norm was {norm:0.0e+0}. Use a shorter time.step, and check that the source and the wall data are finite; the solution may also be blowing up");
    }

    /// <summary>Takes a step as two halves, into <see cref="Next"/>.</summary>
    protected double AdvanceByHalves(TimeStep step)
    {
        double norm = Advance(U, Norm, step.FirstHalf, _half ??= system.Space.NewField());
        return Advance(_half, norm, step.SecondHalf, Next);
    }

    protected void Accept(TimeStep step, double norm) => (U, Next, Norm, Time, LastStep, Steps) = (Next, U, norm, step.To, step.Size, Steps + 1);
}
