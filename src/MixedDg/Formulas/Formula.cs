using MixedDg.Formulas;

namespace MixedDg;

/// <summary>
/// An immutable real expression in x, y, z, t, u or s, such as <c>exp(-t)*sin(x)^2</c>. Numbers and strings convert to
/// it. Two formulas are equal when they apply the same operations to the same operands.
/// </summary>
public sealed partial class Formula : IEquatable<Formula>
{
    // A 128-bit digest of the structure. Comparing digests takes constant time, where walking two graphs that share
    // subexpressions takes exponential time. It is the same in every process, so all ranks order terms alike.
    private readonly ulong _digestLow;
    private readonly ulong _digestHigh;
    private readonly Formula[] _operands;
    private Tape? _tape;

    private Formula(Operation operation, double value, Formula[] operands, GivenFunction? function = null)
    {
        Operation = operation;
        Value = value;
        _operands = operands;
        Function = function;
        HasGiven = function is not null;
        Variables =
            operation == Operation.Variable ? MaskOf(Variable)
            : IsAtom ? MaskOf(Variable.U)
            : 0;
        IsNoisy = Variables == MaskOf(Variable.Random) || function is GridFunction { Spline.IsRough: true };
        IsPinned = operation == Operation.Pinned;
        ulong content = function?.Digest ?? BitConverter.DoubleToUInt64Bits(value);
        _digestLow = Noise.Mix(content ^ Noise.Mix((ulong)operation + 1));
        _digestHigh = Noise.Mix(_digestLow + (ulong)operation + 1);
        foreach (Formula operand in operands)
        {
            Variables |= operand.Variables;
            IsPinned |= operand.IsPinned;
            HasGiven |= operand.HasGiven;
            IsNoisy |= operand.IsNoisy;
            Depth = Math.Max(Depth, operand.Depth + 1);
            WrittenSize += operand.WrittenSize;
            _digestLow = Noise.Mix(_digestLow + Noise.Mix(operand._digestLow ^ _digestHigh));
            _digestHigh = Noise.Mix(_digestHigh + Noise.Mix(operand._digestHigh + _digestLow));
        }

        if (Depth > FormulaLimits.Chain)
        {
            throw new FormulaException(
                $"the formula chains more than {FormulaLimits.Chain} operations, which is the limit; "
                    + "group the terms of a long sum in brackets"
            );
        }
    }

    internal Operation Operation { get; }

    /// <summary>The value of a constant.</summary>
    internal double Value { get; }

    /// <summary>Which variable, if this node is one.</summary>
    internal Variable Variable => (Variable)(int)Value;

    internal ReadOnlySpan<Formula> Operands => _operands;

    /// <summary>The variables that occur, as a union of <see cref="MaskOf"/>.</summary>
    internal int Variables { get; }

    /// <summary>The number of nodes when nothing is shared, as in the printed text.</summary>
    internal double WrittenSize { get; } = 1;

    internal bool IsConstant => Operation == Operation.Constant;

    internal bool IsZero => Is(0);

    /// <summary>Whether this is taken on a wall where it needs care: see <see cref="Operation.Pinned"/>.</summary>
    internal bool IsPinned { get; }

    internal Tape Tape => _tape ??= new Tape(this);

    private int Depth { get; }

    /// <summary>The constant formula.</summary>
    public static implicit operator Formula(double value) => Constant(value);

    /// <summary>Parses the text, as <see cref="Parse(string)"/> does.</summary>
    public static implicit operator Formula(string text) => Parse(text);

    /// <summary>Reads a formula.</summary>
    /// <exception cref="FormulaException">The text is not a formula.</exception>
    public static Formula Parse(string text) => Parse(text, new Dictionary<string, double>());

    /// <summary>Reads a formula that may use named numbers.</summary>
    /// <exception cref="FormulaException">
    /// The text is not a formula, or uses a parameter that is named like a variable.
    /// </exception>
    public static Formula Parse(string text, IReadOnlyDictionary<string, double> parameters)
    {
        ArgumentNullException.ThrowIfNull(text);
        ArgumentNullException.ThrowIfNull(parameters);
        return Parser.Parse(text, new Scope(Scope.AllVariables, parameters));
    }

    /// <summary>Text that parses back to an equal formula, unless it holds a delegate.</summary>
    public override string ToString() => Printer.Print(this, Scope.NameOf);

    /// <inheritdoc/>
    public bool Equals(Formula? other) =>
        other is not null && _digestLow == other._digestLow && _digestHigh == other._digestHigh;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Formula);

    /// <inheritdoc/>
    public override int GetHashCode() => (int)_digestLow;

    internal static int MaskOf(Variable variable) => 1 << (int)variable;

    /// <summary>An arbitrary but reproducible total order.</summary>
    internal static int CompareStructure(Formula a, Formula b) =>
        a._digestLow != b._digestLow ? a._digestLow.CompareTo(b._digestLow) : a._digestHigh.CompareTo(b._digestHigh);

    internal bool Is(double value) => IsConstant && Value == value;

    internal bool DependsOn(Variable variable) => (Variables & MaskOf(variable)) != 0;

    internal double Evaluate(in Point point) => IsConstant ? Value : Tape.Evaluate(point);

    internal Formula Derivative(Variable variable) =>
        DependsOn(variable) ? new Differentiator(variable, Hazards.MayBeSingular(this)).Of(this) : Zero;

    /// <summary>
    /// The coefficients c0..cn, or null unless this is a polynomial of degree at most 16 in that variable alone.
    /// </summary>
    internal double[]? AsPolynomial(Variable variable) => Polynomial.Of(this, variable);

    /// <summary>
    /// Writes this as Σ Time(t)·Space(x, y, z) + Rest, with distinct time factors that carry no constant factor. What
    /// would overflow or cancel in that form, somewhere in the region, stays in the rest.
    /// </summary>
    internal (IReadOnlyList<(Formula Time, Formula Space)> Terms, Formula Remainder) SeparateTime(
        int maxTerms,
        Region region
    ) => TimeSeparation.Of(this, maxTerms, region);

    internal Formula Substitute(Variable variable, Formula value)
    {
        var replaced = new Dictionary<Formula, Formula>();
        foreach (Formula node in Nodes())
        {
            replaced[node] =
                !node.DependsOn(variable) ? node
                : node.Operation == Operation.Variable ? value
                : node.With(Array.ConvertAll(node._operands, operand => replaced[operand]));
        }

        return replaced[this];
    }

    /// <summary>The distinct subexpressions, each after its operands.</summary>
    internal List<Formula> Nodes()
    {
        var nodes = new List<Formula>();
        Visit(this, [], nodes);
        return nodes;

        static void Visit(Formula node, HashSet<Formula> seen, List<Formula> nodes)
        {
            if (seen.Add(node))
            {
                foreach (Formula operand in node._operands)
                {
                    Visit(operand, seen, nodes);
                }

                nodes.Add(node);
            }
        }
    }
}
