using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Systems;

namespace MixedDg.Evolution;

/// <summary>
/// The error that each field is allowed in a step: a part of its own size, since fields need not share their units.
/// Every method is collective.
/// </summary>
internal sealed class Allowance(IDiscreteSystem system, double tolerance)
{
    // The part of the allowed error that solving an implicit stage may add to it.
    private const double SolverShare = 0.1;

    private readonly StateSpace _states = system.States;
    private readonly double[] _sizes = new double[system.States.Count];
    private readonly double[] _norms = new double[system.States.Count];
    private readonly double[] _allowed = new double[system.States.Count];
    private readonly double[] _squares = new double[system.States.Count];
    private readonly double[] _forced =
    [
        .. Enumerable
            .Range(0, system.States.Count)
            .Select(field => 1e-3 * system.Signals.Reach(field) * Math.Sqrt(system.States.Block.Volume)),
    ];

    private Field? _softened;
    private int[]? _velocities;

    /// <summary>Measures the state at the start of a step.</summary>
    public void Begin(Field u, double norm, bool mayGrow)
    {
        for (int field = 0; field < _sizes.Length; field++)
        {
            // A solution that has died away needs no relative accuracy, unless it may grow again.
            Yardstick yardstick = _states[field].Yardstick;
            double size = yardstick.Record(_states.Part(u, field), _states.NormOf(u, norm, field));
            _sizes[field] = Math.Max(size, Math.Max(_forced[field], mayGrow ? 0 : 1e-6 * yardstick.Peak));
            if (system.Rates?.PositionOf(field) is { } position && position != field)
            {
                // A velocity passes through 0, and then has the size that its field is about to give it.
                _sizes[field] = Math.Max(_sizes[field], _sizes[position] * system.Rates.SlowestRate(position));
            }
        }
    }

    public double Size(int field) => _sizes[field];

    /// <summary>Of the result that was last given to <see cref="Fit"/>.</summary>
    public double Norm(int field) => _norms[field];

    /// <summary>The same as what <see cref="Begin"/> allows, as a value of the field.</summary>
    public double AtAPoint(int field) => tolerance * _sizes[field] / Math.Sqrt(_states.Block.Volume);

    /// <summary>Tells the solver of implicit stages how well to solve those of a step.</summary>
    public void Instruct(double step, bool isAdaptive)
    {
        if (system.Rates?.Solver is { } solver)
        {
            solver.Persists = !isAdaptive;
            solver.Tolerance = (isAdaptive ? SolverShare : 1) * tolerance;
            for (int field = 0; field < _sizes.Length; field++)
            {
                solver.Allowed[field] = solver.Tolerance * Math.Max(_sizes[field], Driven(field, step));
            }
        }
    }

    /// <summary>Finds what is allowed for a step's result, times a factor. Returns the first field's.</summary>
    public double Fit(Field next, double norm, double step, double factor)
    {
        bool anyHasSize = Array.Exists(_sizes, size => size > 0);
        for (int field = 0; field < _sizes.Length; field++)
        {
            Yardstick yardstick = _states[field].Yardstick;
            _norms[field] = _states.NormOf(next, norm, field);
            double before = Math.Max(_sizes[field], Driven(field, step));
            double allowed = tolerance * Math.Max(before, yardstick.Of(_states.Part(next, field), _norms[field]));
            allowed = Math.Max(allowed, Math.Max(1e-14 * _norms[field], 1e-16 * yardstick.Peak)) * factor;

            // A field that the others raise from 0 as a power of t has the same relative error in any first step.
            _allowed[field] =
                before == 0 && _norms[field] > 0 && anyHasSize && yardstick.FirstMean == 0
                    ? double.PositiveInfinity
                    : allowed;
        }

        return _allowed[0];
    }

    /// <summary>
    /// After <see cref="Fit"/>, lets an error in a velocity count by what it does to its field within the step. Taken
    /// as it is, it would weigh each mode by its frequency, and have the steps follow the mesh's highest.
    /// </summary>
    public void Soften(Field error, double step)
    {
        IRateForm rates = system.Rates!;
        _softened ??= _states.NewField();
        Vectors.Clear(_softened.Span);
        foreach (int field in _velocities ??= FindVelocities())
        {
            Vectors.Copy(_states.Part(error, field).Span, _states.Part(_softened, field).Span);
        }

        rates.Precondition(step / 4, _softened);
        foreach (int field in _velocities)
        {
            Vectors.Copy(_states.Part(_softened, field).Span, _states.Part(error, field).Span);
            _allowed[field] = Math.Max(_allowed[field], _allowed[rates.PositionOf(field)] / step);
        }
    }

    /// <summary>The largest of the fields' errors, each over what <see cref="Fit"/> allows.</summary>
    public double Ratio(Field error)
    {
        for (int field = 0; field < _sizes.Length; field++)
        {
            _squares[field] = Vectors.Dot(_states.Part(error, field).Span, _states.Part(error, field).Span);
        }

        _states.Communicator.AllReduce(_squares, Reduction.Sum);
        double ratio = 0;
        for (int field = 0; field < _sizes.Length; field++)
        {
            ratio = Math.Max(ratio, _squares[field] == 0 ? 0 : Math.Sqrt(_squares[field]) / _allowed[field]);
        }

        return double.IsNaN(ratio) ? double.PositiveInfinity : ratio;
    }

    private int[] FindVelocities() =>
        [.. Enumerable.Range(0, _sizes.Length).Where(field => system.Rates!.PositionOf(field) != field)];

    // A field need not be much more accurate than the errors in those that drive it leave it.
    private double Driven(int field, double step)
    {
        double size = 0;
        for (int other = 0; other < _sizes.Length; other++)
        {
            size += other == field ? 0 : 1e-2 * system.Rates!.Coupling(field, other, step) * _sizes[other];
        }

        return size;
    }
}
