namespace MixedDg.Evolution;

/// <summary>
/// Spares most exponential steps the whole step of Richardson's estimate. The halves' defect from a quadrature of their
/// own rates costs no evaluation, and where it has lately been about as large as that estimate, it stands in for it.
/// </summary>
internal sealed class DefectGauge
{
    // The steps from one comparison to the next, and the factor by which their size may change meanwhile.
    private const int Interval = 8;
    private const double Reach = 1.5;

    // A defect that is further from the estimate measures something else.
    private const double MostDisagreement = 4;

    // Nearer to its limit, a step is judged by the estimate itself.
    private const double MostTrusted = 0.8;

    // A defect that falls further may be passing through 0 where the error does not.
    private const double MostFall = 3;

    private double _factor;
    private double _error;
    private double _size;
    private int _age = Interval;

    /// <summary>Counts a step, and returns whether its defect is of use.</summary>
    public bool Begin() => ++_age >= Interval / 2 || _factor > 0;

    /// <summary>The step's error, or null if it must be estimated. Both are over what is allowed.</summary>
    public double? Predict(double defect, double size)
    {
        double error = _factor * defect;
        bool isNear = _age < Interval && size < Reach * _size && _size < Reach * size;
        return isNear && error > _error / MostFall && error <= MostTrusted ? error : null;
    }

    /// <summary>The halves are more accurate than the whole step by the gain. Their defect is their own error.</summary>
    public void Compare(double defect, double error, double gain, double size)
    {
        bool agree = error < MostDisagreement * gain * defect && gain * defect < MostDisagreement * error;
        (_factor, _error, _size, _age) = (agree ? error / defect : 0, error, size, 0);
    }

    /// <summary>After a failure, or a change of scheme.</summary>
    public void Forget() => (_factor, _age) = (0, Interval);

    public void Save(Dictionary<string, double> scalars)
    {
        scalars["defect_factor"] = _factor;
        scalars["defect_error"] = _error;
        scalars["defect_step"] = _size;
        scalars["defect_age"] = _age;
    }

    public void Restore(IReadOnlyDictionary<string, double> scalars)
    {
        _factor = scalars.GetValueOrDefault("defect_factor");
        _error = scalars.GetValueOrDefault("defect_error");
        _size = scalars.GetValueOrDefault("defect_step");
        _age = (int)scalars.GetValueOrDefault("defect_age", Interval);
    }
}
