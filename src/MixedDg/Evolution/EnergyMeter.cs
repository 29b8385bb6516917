using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;
using MixedDg.Problems;
using MixedDg.Solvers;

namespace MixedDg.Evolution;

/// <summary>
/// Measures E = (c/2)(‖p‖² + (Pu, u)) − (M/2)‖u‖² − ∫∫₀ᵘ N, or ∫F + (κ/2)(Bu, u) where mass is conserved,
/// and notices if it rises where it cannot. On a clamped wall with a value g1, P acts on u − g1.
/// </summary>
internal sealed class EnergyMeter
{
    private readonly DiscreteSystem _system;
    private readonly Model _model;
    private readonly WeightedSum _b = new();
    private readonly List<(BlockFace Face, double Weight, Projection Value, Field Given, Field Traces)>? _pinned;
    private Field? _p;
    private (double Time, double Energy)? _last;

    public EnergyMeter(DiscreteSystem system)
    {
        (_system, _model) = (system, system.Plan.Model);
        Block block = system.Space.Block;
        foreach (WallData wall in system.Plan.Walls)
        {
            AxisOperator axis = system.Plan.Axes[wall.Axis];
            if (wall.Wall == Wall.Clamped && !wall.Value.IsZero)
            {
                _pinned ??= [];
                var face = new BlockFace(block, axis, wall.Axis, wall.Side);
                if (face.Cell == axis.EndCell(wall.Side))
                {
                    _pinned.Add((face, axis.End(wall.Side).Beta1 / face.Width, new Projection(block.Face(wall.Axis), wall.Value), new Field(face.Length), new Field(2 * face.Length)));
                }
            }
        }
    }

    public string? Warning { get; private set; }

    public Measures Measure(Field u, double norm, double time)
    {
        Representation space = _system.Space;
        (double quadratic, double mass) = space.Integrate(u, _system.Forcing.AddB(_b.Clear(), time, 1));
        quadratic = _model.ConservesMass ? Vectors.Dot(ApplyA(u).Span, u.Span) / _model.Mobility : quadratic + PinnedPart(u, time);
        Span<double> sums = [_model.Stiffness / 2 * quadratic, _system.Term?.IntegratePrimitive(_system.View.Of(u)) ?? 0, mass];
        space.Communicator.AllReduce(sums, Reduction.Sum);
        double growth = _model.Growth / 2 * norm * norm, energy = sums[0] - growth + (_model.ConservesMass ? sums[1] : -sums[1]);
        Watch(time, energy, Math.Abs(sums[0]) + Math.Abs(growth) + Math.Abs(sums[1]), norm);
        return new(norm, energy, sums[2]);
    }

    /// <summary>p = A u + b, valid until the next call.</summary>
    public Field P(Field u, double time)
    {
        Field p = ApplyA(u);
        _system.Forcing.AddB(_b.Clear(), time, 1).AddTo(p);
        return p;
    }

    public void Forget() => _last = null;

    private Field ApplyA(Field u)
    {
        _system.Space.Apply(u, _p ??= _system.Space.NewField(), transposed: false);
        return _p;
    }

    // What turns (Pu, u) into the penalty on u − g1.
    private double PinnedPart(Field u, double time)
    {
        double sum = 0;
        if (_pinned is null)
        {
            return sum;
        }

        Field cells = _system.View.Of(u);
        foreach ((BlockFace face, double weight, Projection value, Field given, Field traces) in _pinned)
        {
            face.Trace(cells.Span, traces.Slice(0, face.Length), traces.Slice(face.Length, face.Length));
            value.Apply(time, given);
            sum += weight * (Vectors.Dot(given.Span, given.Span) - (2 * Vectors.Dot(traces.Span, given.Span)));
        }

        return sum;
    }

    private void Watch(double time, double energy, double scale, double norm)
    {
        if (_last is var (earlier, before) && energy > before && Warning is null && _system.Forcing.IsZero)
        {
            // What the solvers' tolerances and the round-off in A u can account for.
            SolverSettings settings = _system.Plan.Problem.Solver;
            double noise = 1e-15 * _system.NormOfA * norm, c = _model.Stiffness, size = Math.Max(1, norm);
            double slack = ((1e-10 + (10 * settings.Tolerance)) * scale)
                + (_model.ConservesMass ? c / _model.Mobility * noise * norm : noise * ((c * noise) + Math.Sqrt(8 * c * scale)))
                + (_model.Term is null ? 0 : 10 * settings.NonlinearTolerance * (scale + (size * size)));
            if (energy - before > slack)
            {
                Warning = $"the energy rose from {before:g9} at t = {earlier:g6} to {energy:g9} at t = {time:g6}, which it cannot without a source or wall data; use a shorter time.step";
            }
        }

        _last = (time, energy);
    }
}
