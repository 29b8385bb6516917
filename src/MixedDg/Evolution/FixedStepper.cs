namespace MixedDg.Evolution;

/// <summary>Equal steps that land on the end.</summary>
internal sealed class FixedStepper(DiscreteSystem system) : Stepper(system)
{
    public override void Step()
    {
        (double end, long count) = (Plan.Problem.Time.End, Plan.Steps!.Value);
        var step = new TimeStep(Time, Steps + 1 == count ? end : end * (Steps + 1) / count, Plan.Step);
        Accept(step, IsDamped ? AdvanceByHalves(step) : Advance(U, Norm, step, Next));
    }
}
