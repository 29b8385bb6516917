using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// Vectors as coefficients of the eigenvectors of a symmetric H, which is B but for walls that it cannot have.
/// Then A = Λ + Σ Vᵀ E and P = Σ β Vᵀ V, with the terms of low rank that <see cref="WallPorts"/> holds for those walls.
/// </summary>
internal sealed class CorrectedRepresentation : EigenRepresentation
{
    private readonly Field _traces;
    private readonly Field _sources;
    private readonly Field _p = new(WeightedSum.Piece);

    public CorrectedRepresentation(IReadOnlyList<AxisOperator> axes, IReadOnlyList<AxisOperator> diagonalised, double sigma, ProcessGrid grid, ICommunicator communicator)
        : base(diagonalised, sigma, grid, communicator)
    {
        Ports = new WallPorts(axes, Bases, Transform);
        (_traces, _sources) = (Ports.NewVector(), Ports.NewVector());
    }

    public WallPorts Ports { get; }

    public override EigenRepresentation? Diagonal => null;

    public override void Apply(Field u, Field result, bool transposed)
    {
        (Channel read, Channel write) = transposed ? (Channel.ValueOfQ, Channel.SlopeOfU) : (Channel.SlopeOfU, Channel.ValueOfQ);
        FindSources(u, [read]);
        foreach (Chunk chunk in Chunks)
        {
            Vectors.Multiply(1, Symbol(chunk), chunk.Of(u), chunk.Of(result));
            Ports.Inject(WallPorts.AllAxes, write, chunk, 1, _sources.Span, chunk.Of(result));
        }
    }

    public override void AddPenalty(double weight, Field u, Field result)
    {
        FindSources(u, [Channel.ValueOfU]);
        Inject(Channel.ValueOfU, weight, result);
    }

    public override void FindRate(double growth, double stiffness, Field u, WeightedSum b, WeightedSum r, Field work, Field rate)
    {
        FindSources(u, [Channel.SlopeOfU, Channel.ValueOfU]);
        _traces.Span.Clear();
        r.Add(growth, u);
        foreach (Chunk chunk in Chunks)
        {
            ReadOnlySpan<double> symbol = Symbol(chunk);
            Span<double> p = FindP(chunk, symbol, u, b), result = chunk.Of(rate);
            Ports.Trace(WallPorts.AllAxes, Channel.ValueOfQ, chunk, p, _traces.Span);
            Vectors.MultiplyAdd(-stiffness, symbol, p, r.Evaluate(chunk.Offset, chunk.Length), result);
            Ports.Inject(WallPorts.AllAxes, Channel.ValueOfU, chunk, -stiffness, _sources.Span, result);
        }

        CoupleTraces();
        Inject(Channel.SlopeOfU, -stiffness, rate);
    }

    public override (double Quadratic, double Mass) Integrate(Field u, WeightedSum b)
    {
        FindSources(u, [Channel.SlopeOfU, Channel.ValueOfU]);

        // A channel's sources meet its own traces only in the penalty.
        double quadratic = Communicator.Rank == 0 ? Vectors.Dot(_traces.Span, _sources.Span) : 0, mass = 0;
        foreach (Chunk chunk in Chunks)
        {
            Span<double> p = FindP(chunk, Symbol(chunk), u, b);
            (quadratic, mass) = (quadratic + Vectors.Dot(p, p), mass + Mass(chunk, u));
        }

        return (quadratic, mass);
    }

    // Needs the sources of u's slopes.
    private Span<double> FindP(Chunk chunk, ReadOnlySpan<double> symbol, Field u, WeightedSum b)
    {
        Span<double> p = _p.Slice(0, chunk.Length);
        Vectors.MultiplyAdd(1, symbol, chunk.Of(u), b.Evaluate(chunk.Offset, chunk.Length), p);
        Ports.Inject(WallPorts.AllAxes, Channel.ValueOfQ, chunk, 1, _sources.Span, p);
        return p;
    }

    private void FindSources(Field u, ReadOnlySpan<Channel> channels)
    {
        _traces.Span.Clear();
        foreach (Chunk chunk in Chunks)
        {
            foreach (Channel channel in channels)
            {
                Ports.Trace(WallPorts.AllAxes, channel, chunk, chunk.Of(u), _traces.Span);
            }
        }

        CoupleTraces();
    }

    private void CoupleTraces()
    {
        Communicator.AllReduce(_traces.Span, Reduction.Sum);
        Ports.Couple(1, 1, _traces, _sources);
    }

    private void Inject(Channel channel, double weight, Field result)
    {
        foreach (Chunk chunk in Chunks)
        {
            Ports.Inject(WallPorts.AllAxes, channel, chunk, weight, _sources.Span, chunk.Of(result));
        }
    }
}
