using MixedDg.Formulas;
using MixedDg.Graphs;
using MixedDg.Graphs.Execution;
using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Solvers.Nonlinear;
using MixedDg.Systems;

namespace MixedDg.WrittenSystems;

/// <summary>
/// The rates of a written equation and their Jacobian. Each program is compiled when it is first needed.
/// </summary>
internal sealed class WrittenRate : IRateForm
{
    // An exact step may be of any length, but the history should show the slowest vibration.
    private const double PhasePerStep = 0.3;

    private readonly RateContext _context;
    private readonly DiscreteEquation _equation;
    private readonly Diagnosis _diagnosis;
    private readonly SpectralSum[] _rates;
    private readonly GraphProgram _rateProgram;
    private readonly Action<double, Field> _precondition;
    private readonly bool _isRestricted;
    private readonly bool _isNodal;
    private readonly double[] _slowest;
    private SpectralSum[]? _changes;
    private GraphProgram? _samplingProgram;
    private GraphProgram? _changeProgram;
    private StageSolver? _solver;
    private WaveSplit? _waves;
    private Field? _trial;

    public WrittenRate(RateContext context, Notices notices)
    {
        _context = context;
        _equation = context.Equation;
        Coefficients = new Survey(context);
        Split = new WrittenSplit(context, this, Coefficients.Symbol);
        _diagnosis = new Diagnosis(context, Coefficients.Symbol, notices);
        _rates = [.. _equation.Rates.Select((form, field) => new SpectralSum(form, field, context))];
        _isNodal = Array.TrueForAll(_rates, rate => rate.IsNodal);
        _rateProgram = new GraphProgram(context.Machine, _equation.RootsOf(_equation.Rates));
        Noise = context.Plan.HasNoise ? new WrittenNoise(context, Coefficients.Symbol) : null;
        _precondition = context.Plan.IsOnCells
            ? new CellPreconditioner(context, Coefficients).Apply
            : new BlockPreconditioner(context, Coefficients).Apply;
        double width = context.Plan.Problem.Axes.Max(axis => axis.To - axis.From);
        _slowest = [.. context.Plan.Fields.Select((_, field) => context.Plan.Symbol.OwnRate(field, width))];
        _isRestricted = context
            .Plan.Model.Expressions()
            .Exists(part => part.Expression.Nodes().Exists(Hazards.IsRestricted));
    }

    public Survey Coefficients { get; }

    public WrittenSplit Split { get; }

    public INoiseForm? Noise { get; }

    /// <summary>Takes the place of the split for one field of second order in time. Collective.</summary>
    public WaveSplit? Waves => _context.Plan.HasModes ? _waves ??= new WaveSplit(_context, this) : null;

    public double LongestStep =>
        _context.Plan.Schemes.Contains(TimeScheme.Etdrk4) && Waves is { } waves
            ? PhasePerStep / waves.LowestFrequency
            : double.PositiveInfinity;

    public bool IsLinear => _context.Plan.Model.IsLinear;

    public StageSolver Solver =>
        _solver ??= new StageSolver(this, _context.States.Length, _context.States.Count, _context.States.Communicator);

    /// <summary>The solver's, which exponential steps need not make for this.</summary>
    public double Amplification
    {
        get => _solver?.Amplification ?? 1;
        set => (value == 1 ? _solver : Solver)?.Amplification = value;
    }

    public (long Linear, long Nonlinear) Iterations => (_solver?.LinearIterations ?? 0, _solver?.Iterations ?? 0);

    // A linear equation's is applied without having been moved to a point.
    private bool HasNodalJacobian => _isNodal && !IsLinear;

    public void FindRate(Field u, double time, Field rate, bool linearises)
    {
        if (HasNodalJacobian)
        {
            _context.States.Changed(u);
            Sum(_rates, null, u, time, null, rate, linearises ? SpectralSum.Goal.Linearisation : default);
            return;
        }

        GraphProgram program = linearises
            ? _samplingProgram ??= new(
                _context.Machine,
                [.. _equation.RootsOf(_equation.Rates), .. _equation.OfKind(NodeKind.Samples)]
            )
            : _rateProgram;
        _context.States.Changed(u);
        _context.Run(program, u, time, isState: true);
        _context.States.Changed(u);
        Sum(_rates, program, u, time, null, rate);
    }

    /// <summary>The rates, with other multipliers for each field itself.</summary>
    /// <param name="u">The state.</param>
    /// <param name="time">Its time.</param>
    /// <param name="own">The multipliers.</param>
    /// <param name="result">Another vector.</param>
    /// <param name="isSeenOnCells">Whether others need u on the cells too, so that the way over them costs least.</param>
    public void Evaluate(Field u, double time, SpectralSum.OwnTerm[] own, Field result, bool isSeenOnCells = true)
    {
        GraphProgram? program = isSeenOnCells || !_isNodal ? _rateProgram : null;
        if (program is not null)
        {
            _context.Run(program, u, time, isState: true);
        }

        Sum(_rates, program, u, time, own, result);
    }

    public void ApplyJacobian(Field v, double time, Field result)
    {
        if (HasNodalJacobian)
        {
            Sum(_rates, null, v, time, null, result, SpectralSum.Goal.Change);
            return;
        }

        _changes ??= [.. _equation.Changes.Select((form, field) => new SpectralSum(form, field, _context))];
        _changeProgram ??= new GraphProgram(_context.Machine, _equation.RootsOf(_equation.Changes));
        _context.Run(_changeProgram, v, time, isState: false);
        Sum(_changes, _changeProgram, v, time, null, result);
    }

    public void Precondition(double gamma, Field vector) => _precondition(gamma, vector);

    public void Survey(Field u, double time, double step)
    {
        Coefficients.Take(u, time);
        _diagnosis.WarnIfIllPosed(time);
        if (_context.Plan.Schemes.Contains(TimeScheme.Etdrk4) && !_context.Plan.HasModes)
        {
            Split.Fit(step);
        }
    }

    public double Stiffness(double step) =>
        _context.Plan.HasModes
            ? WaveSplit.Stiffness(Coefficients.Symbol, step, _context.Plan.HasDenseModes)
            : Split.Stiffness(step);

    public double Coupling(int to, int from, double step) => Coefficients.Symbol.Coupling(to, from, step);

    public int PositionOf(int field) => _context.Plan.Model.PositionOf(field);

    public double SlowestRate(int field) => _slowest[field];

    public bool Admits(Field u, double time) => !_isRestricted || IsFinite(u, time);

    public bool IsFinite(Field u, double time)
    {
        _context.Run(_rateProgram, u, time, isState: true);
        Sum(_rates, _rateProgram, u, time, null, _trial ??= _context.States.NewField());
        Vectors.Scale(0, _trial.Span, _trial.Span);
        return _context.States.Communicator.Norm(_trial) == 0;
    }

    public string Diagnose(Field u, double time)
    {
        Coefficients.Take(u, time);
        return _diagnosis.Of(u);
    }

    private void Sum(
        SpectralSum[] sums,
        GraphProgram? program,
        Field vector,
        double time,
        SpectralSum.OwnTerm[]? own,
        Field result,
        SpectralSum.Goal goal = default
    )
    {
        for (int field = 0; field < sums.Length; field++)
        {
            sums[field].Evaluate(vector, program, time, _context, own?[field], result, goal);
        }
    }
}
