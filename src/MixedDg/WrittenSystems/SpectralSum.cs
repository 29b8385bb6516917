using MixedDg.Bases;
using MixedDg.Formulas.Lines;
using MixedDg.Graphs;
using MixedDg.Graphs.Execution;
using MixedDg.Kernels;
using MixedDg.Kernels.Transforms;

namespace MixedDg.WrittenSystems;

/// <summary>Evaluates one field's <see cref="SpectralForm"/>, once a program has computed its nodes.</summary>
internal sealed class SpectralSum
{
    private readonly Representation _basis;
    private readonly MeanMode? _mean;
    private readonly int _field;
    private readonly int _fields;
    private readonly List<Part> _linear;
    private readonly List<Part> _transformed;
    private readonly List<PointPolynomial?> _polynomials;
    private readonly Field?[] _slopes;
    private readonly List<Field> _constants = [];
    private readonly PointKernel _weights;
    private readonly WeightedSum _sum = new();

    /// <param name="form">The terms.</param>
    /// <param name="field">Whose rate they are.</param>
    /// <param name="context">The rank's part of the equation.</param>
    public SpectralSum(SpectralForm form, int field, RateContext context)
    {
        _basis = context.States[field].Basis;
        _mean = form.Transformed.TrueForAll(term => term.Node.Varies) ? context.ConservedMean(field) : null;
        _field = field;
        _fields = context.Spectra.Length;
        bool keepsMass = context.Equation.KeepsMass(field);
        Part Tabulate(SpectralForm.Term term) =>
            new(term.Node, context.Table(field, term.Multiplier, hasMean: !(keepsMass && term.Node.Varies)));
        _linear = form.Linear.ConvertAll(Tabulate);
        _transformed = form.Transformed.ConvertAll(Tabulate);
        _polynomials = form.Transformed.ConvertAll(term =>
            term.Node is { Kind: NodeKind.Projected, Operands: [{ Kind: NodeKind.State } state] }
            && context.States[state.Form.Index].Basis == _basis
            && _basis.Diagonal?.Transform.ReachesPoints(context.Equation.Points) == true
                ? PointPass.PolynomialOf(term.Node)
                : null
        );
        _slopes = new Field?[_polynomials.Count];
        IsNodal = !_polynomials.Contains(null) && form.Constant.TrueForAll(term => !term.Weight.HasAtoms);
        var groups = form.Constant.GroupBy(term => term.Weight).ToList();
        _weights = PointKernel.OfNumbers(groups.ConvertAll(group => group.Key));
        foreach (var group in groups)
        {
            _constants.Add(Assemble([.. group], context));
            if (keepsMass)
            {
                // A conserved mass would gather a mean that is only round-off.
                context.RemoveRoundOff(field, _constants[^1]);
            }
        }
    }

    /// <summary>What an evaluation without a program finds.</summary>
    public enum Goal
    {
        Value,

        /// <summary>The value, and the slopes for later changes.</summary>
        Linearisation,

        /// <summary>The Jacobian's product with a vector.</summary>
        Change,
    }

    /// <summary>Whether it needs no program, since all that it transforms are polynomials of single fields.</summary>
    public bool IsNodal { get; }

    /// <summary>Writes the field's part of the result.</summary>
    /// <param name="vector">The state, or its change.</param>
    /// <param name="program">It has run for that vector. It may be null if <see cref="IsNodal"/>.</param>
    /// <param name="time">For the weights.</param>
    /// <param name="context">The rank's part of the equation.</param>
    /// <param name="own">Replaces the multiplier of the field itself, unless it is null.</param>
    /// <param name="result">Another vector.</param>
    /// <param name="goal">With a program, the value.</param>
    public void Evaluate(
        Field vector,
        GraphProgram? program,
        double time,
        RateContext context,
        OwnTerm? own,
        Field result,
        Goal goal
    )
    {
        Field part = result.Part(_field, _fields);
        if (_transformed.Count == 0)
        {
            Vectors.Clear(part.Span);
        }

        for (int index = 0; index < _transformed.Count; index++)
        {
            Node node = _transformed[index].Node;
            Field term = index == 0 ? part : context.Spare;
            if (program is null)
            {
                Field state = vector.Part(node.Operands[0].Form.Index, _fields);
                EigenTransform transform = _basis.Diagonal!.Transform;
                Field? slopes = goal == Goal.Value ? null : _slopes[index] ??= transform.NewSlopes();
                transform.Project(new(goal == Goal.Change ? null : _polynomials[index], slopes), state, term);
            }
            else
            {
                _basis.FromCells(program[node], term);
            }

            if (index == 0)
            {
                _transformed[0].Table.Multiply(part);
            }
            else
            {
                _transformed[index].Table.AddProduct(context.Spare, part);
            }
        }

        foreach (Part term in _linear)
        {
            if (own is null || term.Node.Form.Index != _field)
            {
                term.Table.AddProduct(vector.Part(term.Node.Form.Index, _fields), part);
            }
        }

        _mean?.Set(part, 0);
        own?.Table?.AddProduct(vector.Part(_field, _fields), part);
        if (_constants.Count > 0 && goal != Goal.Change)
        {
            _weights.Bind(time, context.Machine.Numbers);
            _sum.Clear();
            for (int index = 0; index < _constants.Count; index++)
            {
                _sum.Add(_weights.Number(index), _constants[index]);
            }

            _sum.AddTo(part);
        }
    }

    // On a machine of its own, whose arrays are then let go.
    private Field Assemble(List<SpectralForm.Term> terms, RateContext context)
    {
        var program = new GraphProgram(context.NewMachine(), terms.ConvertAll(term => term.Node));
        program.Run(0);
        Field sum = _basis.NewField();
        foreach (SpectralForm.Term term in terms)
        {
            _basis.FromCells(program[term.Node], context.Spare);
            new MultiplierTable(context.Spectra[_field], term.Multiplier, hasMean: true).AddProduct(context.Spare, sum);
        }

        return sum;
    }

    /// <summary>A multiplier for the field itself; null for 0.</summary>
    internal sealed record OwnTerm(MultiplierTable? Table);

    private sealed record Part(Node Node, MultiplierTable Table);
}
