using MixedDg.Kernels;
using MixedDg.Planning;
using MixedDg.Systems;

namespace MixedDg.Evolution;

/// <summary>
/// Steps that adapt to an estimate of their error. A pair has its own, and other schemes are doubled (Hairer, Nørsett
/// and Wanner, Solving Ordinary Differential Equations I, II.4): two halves give the result, and their distance from
/// the whole step its error. Sizes lie on the ladder first step · 2^(level/rungs), so that factorisations and weights
/// are used again.
/// </summary>
internal class AdaptiveStepper(RunPlan plan, IDiscreteSystem system, Notices notices) : Stepper(plan, system, notices)
{
    private const double Safety = 0.9;
    private const int MostRejections = 200;
    private const int CrawlingSteps = 10_000;

    // Parts of the time that has passed: the shortest step, and how long after a jump such steps need not be accurate.
    private const double Shortest = 1e-13;
    private const double Aftermath = 1e-9;

    // To an octave. Without factorisations a new size costs little.
    private readonly int _rungs = plan.Factorises ? 2 : 8;
    private readonly Notices _notices = notices;
    private readonly Field _error = system.States.NewField();

    private readonly ForcingLookout _lookout = new(plan, system.Signals);
    private readonly Allowance _allowance = new(system, plan.Problem.Time.Tolerance!.Value);
    private readonly SchemeChooser? _chooser = plan is WrittenPlan { Schemes.Count: > 1 } written
        ? new(plan.Schemes[0] == TimeScheme.Etdrk4, written.IsReaction, system.Rates!)
        : null;
    private readonly double _tolerance = plan.Problem.Time.Tolerance!.Value;
    private readonly double _given = Math.Min(plan.StableStep, plan.Problem.Time.MaxStep ?? double.MaxValue);

    // What forcing does between the halves' states, only their stages see.
    private readonly DefectGauge? _gauge =
        system.Signals.All.Count == 0 && plan.Schemes.Contains(TimeScheme.Etdrk4) ? new() : null;

    private GrowthProbe? _growth;

    private double Longest =>
        Plan.Problem.Time.IsSteady ? _given : Math.Min(_given, System.Rates?.LongestStep ?? double.MaxValue);

    public override void Step()
    {
        bool isSurveyed = (IsSurveyDue || _chooser?.HasJustChanged == true) && Survey();
        double rate = System.FastestGrowth(U);
        _allowance.Begin(U, Norm, mayGrow: rate > 0);
        if (Steps == 0 && rate * SizeAt(Level) > 1)
        {
            // A step that is far too long damps a growing mode in its whole and its halves alike.
            Level = LevelOf(1 / rate);
        }

        for (int rejections = 1; ; rejections++)
        {
            (TimeStep step, double arrival) = Propose();
            Attempt attempt = Try(step, mayGrow: rate > 0);
            if (attempt.Error <= 1)
            {
                Take(step, arrival, attempt, mayLengthen: rejections == 1 || System.Rates is null);
                WarnIfCrawling();
                return;
            }

            _gauge?.Forget();
            if (Choose(_chooser?.Rejected(attempt.Work, step.Size)))
            {
                continue;
            }

            if (
                step.Size < 10 * Shortest * Time
                && attempt.Failure is null
                && _lookout.HasJumped(Time * (1 - Aftermath), Time)
            )
            {
                // The layer that a jump sets off is quicker than time can be told here, and decays by itself.
                Accept(step, Ringing?.Retake(U, Norm, step, Next) ?? attempt.Norm, arrival);
                return;
            }

            if (rejections == MostRejections || step.Size < Shortest * Time)
            {
                string cause = attempt.Failure ?? $"the error is still {attempt.Error:0.0e+0} times time.tolerance";
                string? verdict = System.Rates?.Diagnose(U, Time)
                    ?? (attempt.Failure is null ? "The solution may be blowing up" : null);
                throw new SolverException(
                    $"adaptive steps have shrunk to {step.Size:0.0e+0}, "
                        + $"and {cause}{(verdict is null ? "" : $". {verdict}")}"
                );
            }

            // An error that a shorter step has not cured is of lower order than the scheme.
            int least = System.Rates is null ? 1 : Math.Min(1 << (2 * (Math.Min(rejections, 3) - 1)), 2 * _rungs);
            Level = Math.Min(LevelOf(attempt.Factor * step.Size), Level - least);
            isSurveyed = isSurveyed || Survey();
        }
    }

    public override void Save(Dictionary<string, double> scalars)
    {
        base.Save(scalars);
        _chooser?.Save(scalars);
        _gauge?.Save(scalars);
    }

    public override void Restore(StateHeader header)
    {
        base.Restore(header);
        _chooser?.Restore(header.Scalars);
        _gauge?.Restore(header.Scalars);
        SchemeIndex = _chooser?.Index ?? 0;
    }

    protected override double Retake(TimeStep step)
    {
        double norm = Scheme is ImplicitScheme ? Advance(U, Norm, step, Next) : AdvanceByHalves(step);
        return IsDamped
            ? norm
            : Ringing?.Inspect(Half, NormOfHalf, step.SecondHalf, Next, norm, isReported: true) ?? norm;
    }

    private void WarnIfCrawling()
    {
        double left = (Plan.Problem.Time.End - Time) / SizeAt(Level);
        if (
            System.Rates is not null
            && !Plan.Problem.Time.IsSteady
            && Steps % CrawlingSteps == 0
            && left > 100 * Steps
            && SizeAt(Level) < 0.1 * Time / Steps
        )
        {
            _notices.Warn(
                "crawling",
                $"by t = {Time:g4} the steps have shrunk to {SizeAt(Level):0.0e+0}, "
                    + $"at which the end is {left:0e+0} steps away; "
                    + "if the equation jumps with a field, as sign(u) or (u > 0) does, smooth that with tanh"
            );
        }
    }

    private bool Survey()
    {
        System.Rates?.Survey(U, Time, SizeAt(Level));
        return true;
    }

    // Follows the chooser, if it has changed the scheme and given a step for it.
    private bool Choose(double? size)
    {
        SchemeIndex = _chooser?.Index ?? 0;
        if (size is not null)
        {
            Level = LevelOf(Math.Min(size.Value, Plan.Problem.Time.End));
            _gauge?.Forget();
        }

        return size is not null;
    }

    private Attempt Try(TimeStep step, bool mayGrow)
    {
        var pair = Scheme as ImplicitScheme;
        double workBefore = pair is null ? 0 : System.Rates!.Solver.Work;
        double error = double.PositiveInfinity;
        double norm = 0;
        string? failure = null;
        try
        {
            _allowance.Instruct(step.Size, isAdaptive: true);
            norm = pair is null ? AdvanceByHalves(step) : Advance(U, Norm, step, Next);
            double found = pair is null ? ErrorOfHalves(step, norm) : ErrorOfPair(pair, step, norm);
            found =
                mayGrow && System.Signals.All.Count == 0 && !HasVelocities
                    ? Math.Max(found, ErrorInGrowth(pair) / _tolerance)
                    : found;
            if (found <= 1)
            {
                RequireAdmitted(step);
            }

            error = found;
        }
        catch (SolverException exception)
        {
            failure = exception.Message;
        }

        double factor = Math.Clamp(Safety * Math.Pow(error, -1.0 / (Scheme.Order + (pair is null ? 1 : 0))), 0.25, 1e6);
        double work = pair is null
            ? SchemeChooser.ExponentialWork
            : Math.Round(System.Rates!.Solver.Work - workBefore + 0.001);
        return new(norm, error, factor, work, failure);
    }

    private void Take(TimeStep step, double arrival, Attempt attempt, bool mayLengthen)
    {
        // A step that was cut short says little about the size that it was cut from.
        bool cut = step.Size < SizeAt(Level);
        int rise =
            !mayLengthen ? 0
            : Scheme is ImplicitScheme or ExponentialScheme ? 2 * _rungs
            : _rungs;
        int level = Math.Min(LevelOf(attempt.Factor * step.Size), Level + rise);

        // New exponential weights are not worth a change of one of the fine rungs.
        bool stays =
            (cut && attempt.Factor >= 1)
            || (Scheme is ExponentialScheme && !cut && Math.Abs(level - Level) < _rungs / 4);
        Level = stays ? Level : level;
        bool isReported = arrival == NextOutputTime();
        double norm = attempt.Norm;
        if (Ringing is not null && !IsDamped && (isReported || (Steps > 0 && Ringing.IsDue(Steps))))
        {
            norm = Ringing.Inspect(Half, NormOfHalf, step.SecondHalf, Next, norm, isReported);
        }

        Accept(step, norm, arrival);
        Choose(
            _chooser?.Accepted(attempt.Work, step.Size, cut ? step.Size : Math.Min(attempt.Factor * step.Size, Longest))
        );
    }

    private double SizeAt(int level)
    {
        int rung = level & (_rungs - 1);
        return Math.ScaleB(Plan.Step * Math.Pow(2, (double)rung / _rungs), (level - rung) / _rungs);
    }

    private int LevelOf(double size) => (int)Math.Floor((_rungs * Math.Log2(size / Plan.Step)) + 1e-9);

    // The next step, and the time that it arrives at. It is shortened until its stages show what the forcing does.
    private (TimeStep Step, double Arrival) Propose()
    {
        for (; ; Level -= _rungs / 2)
        {
            double size = Math.Min(SizeAt(Level), Longest);
            double target = NextOutputTime();
            target = _lookout.FirstJump(Time, Math.Min(target, Time + (2 * size)), target) ?? target;
            double left = target - Time;
            bool lands = left <= Math.Min(1.05 * size, Longest);
            size = lands ? left : Math.Min(size, left / 2);
            double arrival = lands ? target : Time + size;
            TimeStep step = _lookout.Inside(new(Time, arrival, size));
            if (size < 1e3 * Shortest * Time || !_lookout.Misses(step, _allowance))
            {
                return (step, arrival);
            }

            Level = Math.Min(Level, LevelOf(size));
        }
    }

    private double NextOutputTime()
    {
        IReadOnlyList<double> times = Plan.Problem.Time.OutputTimes;
        int low = 0;
        int high = times.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] <= Time ? (middle + 1, high) : (low, middle);
        }

        return low < times.Count ? Math.Min(times[low], Plan.Problem.Time.End) : Plan.Problem.Time.End;
    }

    // Richardson's estimate of the error of the two halves, over what is allowed.
    private double ErrorOfHalves(TimeStep step, double norm)
    {
        // A stiff remainder lowers the order of the exponential scheme.
        double lost = Scheme is ExponentialScheme ? Math.Min(2, 2 * System.Rates?.Stiffness(step.Size / 2) ?? 0) : 0;
        // A wave forgets none of its errors, so it gets the same margin.
        lost = HasVelocities ? 2 : lost;
        double gain = Math.Pow(2, Scheme.Order - lost) - 1;
        double allowed = _allowance.Fit(Next, norm, step.Size, gain);
        double? defect =
            Scheme is ExponentialScheme exponential
            && !HasVelocities
            && _gauge?.Begin() == true
            && exponential.TryFindDefect(U, step, Next, norm, _error)
                ? _allowance.Ratio(_error)
                : null;
        if (defect is not null && _gauge!.Predict(defect.Value, step.Size) is { } predicted)
        {
            return predicted;
        }

        Advance(U, Norm, step, _error, new Estimate(Next, 0.01 * allowed));
        Vectors.Add(-1, Next.Span, _error.Span);
        double error = _allowance.Ratio(_error);
        if (defect is not null)
        {
            _gauge!.Compare(defect.Value, error, gain, step.Size);
        }

        return error;
    }

    private double ErrorOfPair(ImplicitScheme pair, TimeStep step, double norm)
    {
        _allowance.Fit(Next, norm, step.Size, 1);
        pair.FindError(_error);
        if (HasVelocities)
        {
            _allowance.Soften(_error, step.Size);
        }
        return _allowance.Ratio(_error);
    }

    private double ErrorInGrowth(ImplicitScheme? pair)
    {
        States.Changed(Half);
        pair?.FindMiddle(U, Half);
        return (_growth ??= new GrowthProbe(Plan, System, _allowance)).Error(U, Half, Next, Scheme.Order);
    }

    /// <param name="Norm">Of the result.</param>
    /// <param name="Error">Over what is allowed.</param>
    /// <param name="Factor">By which the error suggests to change the step.</param>
    /// <param name="Work">In evaluations of the equation.</param>
    /// <param name="Failure">Why there is no result.</param>
    private readonly record struct Attempt(double Norm, double Error, double Factor, double Work, string? Failure);
}
