using MixedDg.Discretization.Quadrature;
using MixedDg.Equations;
using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Planning;
using MixedDg.Systems;

namespace MixedDg.WrittenSystems;

/// <summary>A written equation, with each field held in the eigenbasis of its walls.</summary>
internal sealed class WrittenSystem : IDiscreteSystem
{
    private readonly WrittenPlan _plan;
    private readonly Notices _notices;
    private readonly WrittenRate _rate;
    private readonly Diagnosis _diagnosis;
    private readonly EnergyProgram? _energy;
    private Signals? _signals;
    private (double Time, double Energy)? _measured;

    public WrittenSystem(WrittenPlan plan, ICommunicator communicator, Notices notices)
    {
        _plan = plan;
        _notices = notices;
        var context = new RateContext(plan, communicator);
        States = context.States;
        _rate = new WrittenRate(context, notices);
        _diagnosis = new Diagnosis(context, _rate.Coefficients.Symbol, notices);
        _energy = plan.Model.Energy is not null ? new EnergyProgram(plan.Equation, context.Machine, context) : null;
        Implicit = new WrittenTheta(States, _rate, plan.Problem.Time.Theta);
    }

    public StateSpace States { get; }

    public IReadOnlyList<string> FieldNames => _plan.Fields;

    public IImplicitForm Implicit { get; }

    public ISplitForm Split => _rate.Waves ?? (ISplitForm)_rate.Split;

    public IRateForm Rates => _rate;

    public Signals Signals => _signals ??= new Signals(_plan);

    public (long Linear, long Nonlinear) Iterations => _rate.Iterations;

    public double Start(Field u, Field[]? cells)
    {
        for (int field = 0; field < States.Count; field++)
        {
            StartField(field, States.Part(u, field), cells?[field]);
        }

        _measured = null;
        _rate.Coefficients.Take(u, 0);
        if (!_rate.Admits(u, 0))
        {
            string advice = cells is null
                ? "polynomials overshoot beside a jump on any mesh, so smooth it over a cell or more, "
                    + $"as tanh(distance/{_plan.H:g2}) does, or keep the data further from that limit"
                : "use the mesh and degree of the stored state, or finer ones";
            throw new ProblemException(
                _plan.Data[0].InitialKey,
                $"projected onto the mesh, {_diagnosis.Ranges(u)}, and the equation is not finite there; {advice}"
            );
        }

        return States.Communicator.Norm(u);
    }

    public Field OnCells(string name, Field u, double time) => OnCells(_plan.Fields.ToList().IndexOf(name), u);

    public Measures Measure(Field u, double norm, double time, int field)
    {
        if (_measured?.Time != time)
        {
            _measured = (time, _energy?.Of(States, u, time) ?? double.NaN);
        }

        double mass = States.Communicator.Total(States[field].Basis.Mass(States.Part(u, field)));
        return new(States.NormOf(u, norm, field), _measured.Value.Energy, mass);
    }

    public double FastestGrowth(Field u) => _rate.Coefficients.FastestGrowth;

    public void Check(Field u, TimeStep step, Field next, double nextNorm, bool isLast)
    {
        _measured = null;
        if (isLast)
        {
            _diagnosis.WarnIfUnresolved(next, nextNorm);
            _diagnosis.WarnIfPastAPole(next);
        }
    }

    public IReadOnlyList<Field> Save(Dictionary<string, double> scalars, bool isFinished)
    {
        _rate.Coefficients.Save(scalars);
        _rate.Split.Save(scalars);
        scalars["amplification"] = _rate.Amplification;
        return [];
    }

    public IReadOnlyList<Field> Restore(IReadOnlyDictionary<string, double> scalars, int vectors)
    {
        _measured = null;
        _rate.Coefficients.Restore(scalars);
        _rate.Split.Restore(scalars);
        _rate.Amplification = scalars.GetValueOrDefault("amplification", 1);
        return [];
    }

    private Field OnCells(int field, Field u) => States[field].View.Of(States.Part(u, field));

    private void StartField(int field, Field part, Field? cells)
    {
        FieldData data = _plan.Data[field];
        Projection? projection = cells is null ? new(States.Block, data.Initial, data.Problem.Seed) : null;
        cells ??= States[field].View.Borrow();
        projection?.Apply(0, cells);
        States[field].Basis.FromCells(cells, part);
        States[field].View.Forget(part);
        double norm = States.Communicator.Norm(part);
        Require.That(
            double.IsFinite(norm),
            data.InitialKey,
            "the initial data are not finite everywhere on the domain"
        );
        States[field].Yardstick.Start(part, norm);
        if (projection?.Steep is { } steep)
        {
            // The longest wave that the mesh loses has about k + 1 points to its half.
            double decay =
                _plan.Symbol.LeastDecay(field, (_plan.Problem.Degree + 1) / _plan.H) * _plan.Problem.Time.End;
            ProjectionCheck.Warn(
                steep,
                States[field].Yardstick.Peak,
                data.Problem.Exact is null ? decay : double.PositiveInfinity,
                States.Communicator,
                _notices
            );
        }
    }
}
