namespace MixedDg.Formulas;

/// <summary>The functions that a formula may call, by name in any letter case.</summary>
internal static class Functions
{
    // In the order of Operation, from If on.
    private static readonly string[] Primitive =
    [
        "if", "min", "max", "atan2",
        "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "sech", "asinh", "acosh", "atanh",
        "exp", "log", "log2", "log10", "sqrt", "cbrt", "abs", "sign", "floor", "ceil", "erf", "erfc",
    ];

    public static IReadOnlyList<string> Names { get; } = [.. Primitive, "ln", "pow", "mod", "hypot", "random"];

    public static string NameOf(Operation operation) => Primitive[operation - Operation.If];

    public static bool Exists(string name) => Names.Contains(name.ToLowerInvariant());

    /// <summary>What to write instead of a function that does not exist.</summary>
    public static string Suggest(string name) => name.ToLowerInvariant() switch
    {
        "rand" or "uniform" or "noise" => "did you mean 'random'?",
        "heaviside" or "step" => "a comparison is 1 or 0, so write (x > 0)",
        "where" or "ifelse" or "conditional" => "did you mean 'if'?",
        string other when Spelling.Nearest(other.Replace("arc", "a", StringComparison.Ordinal), Names) is { } nearest => $"did you mean '{nearest}'?",
        _ => $"there are {Spelling.List(Names, "and")}",
    };

    /// <summary>The number of arguments of a function named in lower case; min and max also take more.</summary>
    public static int Arity(string name) => name switch
    {
        "random" => 0,
        "min" or "max" or "atan2" or "pow" or "mod" or "hypot" => 2,
        "if" => 3,
        _ => 1,
    };

    public static Formula Call(string name, Formula[] arguments)
    {
        Formula a = arguments[0], b = arguments[^1];
        return name switch
        {
            "ln" => Formula.Apply(Operation.Log, a),
            "pow" => Formula.Power(a, b),
            "mod" => Formula.Difference(a, Formula.Product(b, Formula.Apply(Operation.Floor, Formula.Quotient(a, b)))),
            "hypot" => Formula.Apply(Operation.Sqrt, Formula.Sum(Formula.Power(a, 2), Formula.Power(b, 2))),
            "min" or "max" => arguments.Aggregate((left, right) => Formula.Apply(name == "min" ? Operation.Min : Operation.Max, left, right)),
            _ => Formula.Apply(Operation.If + Array.IndexOf(Primitive, name), arguments),
        };
    }
}
