using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// Vectors as coefficients of the eigenvectors of a symmetric H, which is B but for walls that it cannot have.
/// A is then diagonal, plus the terms of low rank that <see cref="WallPorts"/> holds for those walls.
/// </summary>
internal sealed class EigenRepresentation : Representation
{
    private readonly EigenTransform _transform;
    private readonly Field[] _constants;
    private readonly Field? _traces;
    private readonly Field? _sources;

    /// <summary>The bases are those of the <paramref name="diagonalised"/> axes, which differ from the true ones at most in their walls.</summary>
    public EigenRepresentation(IReadOnlyList<AxisOperator> axes, IReadOnlyList<AxisOperator> diagonalised, double sigma, ProcessGrid grid, ICommunicator communicator)
        : base(Block.Of(axes, grid, communicator.Rank), communicator)
    {
        List<AxisBasis> bases = [];
        foreach (AxisOperator axis in diagonalised)
        {
            bases.Add(bases.Find(basis => basis.Axis.HasMatrixOf(axis)) ?? new AxisBasis(axis, communicator));
        }

        (Bases, Sigma, _transform, _constants) = (bases, sigma, new EigenTransform(bases, grid, communicator), new Field[3]);
        for (int axis = 0; axis < 3; axis++)
        {
            AxisMesh? mesh = axis < axes.Count ? axes[axis].Mesh : null;
            _constants[axis] = mesh is null ? new Field([1]) : _transform.TransformLine(axis, (cell, mode) => mode == 0 ? Math.Sqrt(mesh.Width(cell)) : 0);
        }

        Symbol = NewField();
        for (int row = 0; row < Box.Rows && Length > 0; row++)
        {
            Span<double> line = Symbol.Slice(row * Box.X.Count, Box.X.Count);
            line.Fill(RowSymbol(row));
            Vectors.Add(1, bases[0].Values.Span[Box.X.Start..], line);
        }

        Ports = WallPorts.For(axes, bases, _transform);
        (_traces, _sources) = (Ports?.NewVector(), Ports?.NewVector());
    }

    public IReadOnlyList<AxisBasis> Bases { get; }

    public double Sigma { get; }

    /// <summary>This rank's eigenvectors.</summary>
    public Box Box => _transform.Box;

    /// <summary>The eigenvalues of H − σ.</summary>
    public Field Symbol { get; }

    /// <summary>Null where H is B.</summary>
    public WallPorts? Ports { get; }

    public override int Length => Box.Length;

    public override Field? Diagonal => Ports is null ? Symbol : null;

    public override double Fingerprint
    {
        get
        {
            ulong digest = 1;
            foreach (AxisBasis basis in Bases)
            {
                digest = basis.Digest(digest);
            }

            return (digest >> 12) + 1;
        }
    }

    /// <summary>The part of the symbol that is the same along a row: the eigenvalues in y and z, less σ.</summary>
    public double RowSymbol(int row)
    {
        (int y, int z) = Box.Row(row);
        return (Bases.Count > 1 ? Bases[1].Values.Span[y] : 0) + (Bases.Count > 2 ? Bases[2].Values.Span[z] : 0) - Sigma;
    }

    public override void FromCells(Field cells, Field result) => _transform.Forward(cells, result);

    public override void ToCells(Field vector, Field cells) => _transform.Backward(vector, cells);

    public override void Apply(Field u, Field result, bool transposed)
    {
        if (Ports is null)
        {
            Vectors.Multiply(1, Symbol.Span, u.Span, result.Span);
            return;
        }

        // A = Λ + Σ Vᵀ E.
        (Channel read, Channel write) = transposed ? (Channel.ValueOfQ, Channel.SlopeOfU) : (Channel.SlopeOfU, Channel.ValueOfQ);
        Trace(Ports, read, u);
        Ports.Couple(1, 0, _traces!, _sources!);
        for (int row = 0, width = Box.X.Count; row < Box.Rows; row++)
        {
            Span<double> line = result.Slice(row * width, width);
            Vectors.Multiply(1, Symbol.Slice(row * width, width), u.Slice(row * width, width), line);
            Ports.Inject(WallPorts.AllAxes, write, row, 1, _sources!.Span, line);
        }
    }

    public override void AddPenalty(double weight, Field u, Field result)
    {
        if (Ports is { HasPenalty: true })
        {
            Trace(Ports, Channel.ValueOfU, u);
            Ports.Couple(0, weight, _traces!, _sources!);
            for (int row = 0, width = Box.X.Count; row < Box.Rows; row++)
            {
                Ports.Inject(WallPorts.AllAxes, Channel.ValueOfU, row, 1, _sources!.Span, result.Slice(row * width, width));
            }
        }
    }

    public override double PenaltyForm(Field u)
    {
        if (Ports is not { HasPenalty: true })
        {
            return 0;
        }

        Trace(Ports, Channel.ValueOfU, u);
        Ports.Couple(0, 1, _traces!, _sources!);
        return Communicator.Rank == 0 ? Vectors.Dot(_traces!.Span, _sources!.Span) : 0;
    }

    public override double Mass(Field u)
    {
        double mass = 0;
        for (int row = 0, width = Box.X.Count; row < Box.Rows; row++)
        {
            (int y, int z) = Box.Row(row);
            double weight = _constants[1].Span[y] * _constants[2].Span[z];
            mass += weight == 0 ? 0 : weight * Vectors.Dot(_constants[0].Span[Box.X.Start..], u.Slice(row * width, width));
        }

        return mass;
    }

    private void Trace(WallPorts ports, Channel channel, Field u)
    {
        _traces!.Span.Clear();
        for (int row = 0, width = Box.X.Count; row < Box.Rows; row++)
        {
            ports.Trace(WallPorts.AllAxes, channel, row, u.Slice(row * width, width), _traces.Span);
        }

        Communicator.AllReduce(_traces.Span, Reduction.Sum);
    }
}
