using MixedDg.Formulas;

namespace MixedDg;

// Formulas that apply a function which is not made of operations.
public sealed partial class Formula
{
    /// <summary>What a node of <see cref="Operation.Given"/> applies.</summary>
    internal GivenFunction? Function { get; }

    /// <summary>Whether an array or a delegate occurs.</summary>
    internal bool HasGiven { get; }

    /// <summary>Whether it is random, or holds an array that is as rough.</summary>
    internal bool IsNoisy { get; }

    /// <summary>A function of x, such as initial data that no text can state. Its derivatives are not known.</summary>
    /// <param name="function">Called many times, at points of the domain; it must always give the same values.</param>
    public static Formula From(Func<double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new DelegateFunction((x, _, _) => function(x), 1).AtPoint();
    }

    /// <summary>A function of x and y.</summary>
    /// <inheritdoc cref="From(Func{double, double})"/>
    public static Formula From(Func<double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new DelegateFunction((x, y, _) => function(x, y), 2).AtPoint();
    }

    /// <summary>A function of x, y and z.</summary>
    /// <inheritdoc cref="From(Func{double, double})"/>
    public static Formula From(Func<double, double, double, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new DelegateFunction(function, 3).AtPoint();
    }

    /// <summary>A function at three coordinates.</summary>
    internal static Formula Given(GivenFunction function, Formula[] coordinates) =>
        Array.TrueForAll(coordinates, coordinate => coordinate.IsConstant)
            ? Constant(function.Value(coordinates[0].Value, coordinates[1].Value, coordinates[2].Value))
            : new(Operation.Given, 0, coordinates, function);

    /// <summary>This node's operation on other operands.</summary>
    internal Formula With(Formula[] operands) =>
        Function is null ? Apply(Operation, operands) : Given(Function, operands);

    /// <summary>This formula, unless it needs a derivative that does not exist, which would be taken for 0.</summary>
    /// <exception cref="FormulaException">It does.</exception>
    internal Formula WithoutFaults() =>
        GivenNodes().Select(node => node.Function!.Fault).FirstOrDefault(fault => fault is not null) is { } found
            ? throw new FormulaException(found)
            : this;

    /// <summary>The nodes that apply a given function.</summary>
    internal List<Formula> GivenNodes() => HasGiven ? Nodes().FindAll(node => node.Function is not null) : [];
}
