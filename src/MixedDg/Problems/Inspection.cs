namespace MixedDg.Problems;

/// <summary>Something that may make a result mislead. A sweep reports each kind once.</summary>
internal sealed record Warning(string Kind, string Message);

/// <summary>The checks of a plan that evaluate formulas or spectra. They compute no field.</summary>
internal static class Inspection
{
    /// <exception cref="ProblemException">The step is unstable, or a formula is not finite on the domain.</exception>
    public static List<Warning> Of(RunPlan plan)
    {
        Stability.Check(plan);
        var samples = new Samples(plan.Problem);
        FiniteData.Check(plan, samples);
        List<Warning> warnings = [.. ExactSolution.Check(plan, samples), .. FluxLimits.Check(plan), .. Ringing.Check(plan, samples)];
        TimeSettings time = plan.Problem.Time;
        if (time.Scheme == TimeScheme.Theta && plan.Steps is not null && time.Theta * plan.Step * plan.Model.Growth >= 1)
        {
            warnings.Add(new(
                "long step",
                $"modes grow at rates up to {plan.Model.Growth:g4}, which a step of {plan.Step:g4} cannot follow: they may change sign or blow up; use a time.step well below {1 / (time.Theta * plan.Model.Growth):g4}"));
        }

        return warnings;
    }
}
