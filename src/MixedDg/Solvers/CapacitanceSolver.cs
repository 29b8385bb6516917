using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// The solve in an eigenbasis with wall ports, by Woodbury's formula. With M the diagonalised mixed matrix, W the traces and
/// C their coupling, the traces y solve (1 + W M⁻¹ Wᵀ C) y = W M⁻¹ rhs, and then x = M⁻¹ (rhs − Wᵀ C y).
/// One axis of walls is solved by small blocks, two in 2D by a dense Schur complement, and the rest by GMRES on those blocks.
/// </summary>
internal sealed class CapacitanceSolver : IStepSolver
{
    /// <summary>The vectors that GMRES keeps.</summary>
    public const int Restart = 80;

    private const int IterationLimit = 4000;

    private readonly CorrectedRepresentation _space;
    private readonly WallPorts _ports;
    private readonly MixedSweep _sweep;
    private readonly RecentCache<StepMatrix, Factors> _factors;
    private readonly Gmres? _gmres;
    private readonly Action<Field, Field> _apply;
    private readonly double _tolerance;
    private readonly Field _traces;
    private readonly Field _sources;
    private readonly Field _work;
    private readonly Field _response;
    private StepMatrix _matrix;

    public CapacitanceSolver(CorrectedRepresentation space, bool iterate, double tolerance, int matricesKept)
    {
        WallPorts ports = space.Ports;
        (_space, _ports, _sweep, _tolerance, _apply) = (space, ports, new MixedSweep(space), tolerance, ApplyPreconditioned);
        (_factors, _gmres) = (new(matricesKept, Factor), iterate ? new Gmres(ports.Length, Restart, SerialCommunicator.Instance) : null);
        (_traces, _sources, _work, _response) = (ports.NewVector(), ports.NewVector(), ports.NewVector(), ports.NewVector());
    }

    public long Iterations => _gmres?.Iterations ?? 0;

    public void Solve(StepMatrix matrix, Field rhs, Field x, double scale)
    {
        Factors factors = _factors[_matrix = matrix];
        _sweep.Run(matrix, rhs, 0, null, WallPorts.AllAxes, _traces, null);
        if (_gmres is not null)
        {
            Iterate(_gmres, factors);
        }
        else if (factors.Corner is { } corner)
        {
            (AxisCapacitance eliminated, AxisCapacitance kept) = (factors.Axes[0], factors.Axes[1]);
            _traces.Span.CopyTo(_work.Span);
            eliminated.Solve(_work);
            AddResponse(eliminated, _work, kept, _traces);
            corner.Solve(_traces);
            AddResponse(kept, _traces, eliminated, _traces);
            eliminated.Solve(_traces);
        }
        else
        {
            factors.Axes[0].Solve(_traces);
        }

        _ports.Couple(Math.Sqrt(matrix.Gamma), matrix.Gamma, _traces, _sources);
        _sweep.Run(matrix, rhs, WallPorts.AllAxes, _sources, 0, null, x);
    }

    // Adds to one axis's traces what the sources of another axis's traces cause there.
    private void AddResponse(AxisCapacitance from, Field traces, AxisCapacitance to, Field result)
    {
        _ports.Couple(Math.Sqrt(_matrix.Gamma), _matrix.Gamma, traces, _sources);
        _sweep.Run(_matrix, null, 1 << from.Axis, _sources, 1 << to.Axis, _response, null);
        Vectors.Add(1, to.Part(_response), to.Part(result));
    }

    private void Iterate(Gmres gmres, Factors factors)
    {
        _traces.Span.CopyTo(_work.Span);
        foreach (AxisCapacitance axis in factors.Axes)
        {
            axis.Solve(_work);
        }

        double residual = gmres.Solve(_apply, _work, _traces, _tolerance, IterationLimit);
        if (residual > _tolerance)
        {
            throw new SolverException(
                $"the iteration on the clamped walls has a relative residual of {residual:0.0e+0} after {IterationLimit} iterations, above solver.tolerance. "
                + "Use mesh.flux = \"penalty\" or a smaller time.step");
        }
    }

    private void ApplyPreconditioned(Field traces, Field result)
    {
        _ports.Couple(Math.Sqrt(_matrix.Gamma), _matrix.Gamma, traces, _sources);
        _sweep.Run(_matrix, null, WallPorts.AllAxes, _sources, WallPorts.AllAxes, result, null);
        Vectors.Combine(1, traces.Span, -1, result.Span, result.Span);
        foreach (AxisCapacitance axis in _factors[_matrix].Axes)
        {
            axis.Solve(result);
        }

        // The iteration is repeated on every rank, and they must stop together even if their processors round differently.
        _space.Communicator.Broadcast(System.Runtime.InteropServices.MemoryMarshal.AsBytes(result.Span), 0);
    }

    private Factors Factor(StepMatrix matrix, Factors? spare)
    {
        List<AxisCapacitance> axes = [];
        foreach (Port port in _ports.All)
        {
            if (axes.Count == 0 || axes[^1].Axis != port.Axis)
            {
                axes.Add(new AxisCapacitance(_ports, port.Axis, matrix, _sweep, _traces, _sources));
            }
        }

        if (_gmres is not null || axes.Count == 1)
        {
            return new(axes, null);
        }

        // The axis with more unknowns on its walls is the one to eliminate.
        if (axes[0].Part(_traces).Length < axes[1].Part(_traces).Length)
        {
            axes.Reverse();
        }

        return new(axes, new CornerCapacitance(_space, matrix, axes[0], axes[1]));
    }

    private sealed record Factors(List<AxisCapacitance> Axes, CornerCapacitance? Corner);
}
