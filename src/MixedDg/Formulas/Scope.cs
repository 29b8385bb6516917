namespace MixedDg.Formulas;

/// <summary>What the names in one formula mean.</summary>
/// <param name="variables">This formula's variables.</param>
/// <param name="parameters">Named numbers, which may hide <c>pi</c>, <c>e</c> and the variables of other formulas.</param>
internal sealed class Scope(IReadOnlyDictionary<string, Formula> variables, IReadOnlyDictionary<string, double> parameters)
{
    /// <summary>The name under which a scope lists <see cref="Variable.Random"/>.</summary>
    public const string RandomCall = "random()";

    private static readonly string[] VariableNames = ["x", "y", "z", "t", "u", "s", RandomCall];

    public static IReadOnlyDictionary<string, Formula> AllVariables { get; } =
        VariablesOf(Variable.X, Variable.Y, Variable.Z, Variable.T, Variable.U, Variable.S, Variable.Random);

    public static string NameOf(Variable variable) => VariableNames[(int)variable];

    public static IReadOnlyDictionary<string, Formula> VariablesOf(params ReadOnlySpan<Variable> variables)
    {
        var named = new Dictionary<string, Formula>();
        foreach (Variable variable in variables)
        {
            named[NameOf(variable)] = Formula.Of(variable);
        }

        return named;
    }

    public Formula Resolve(string name)
    {
        if (variables.TryGetValue(name, out Formula? variable))
        {
            return parameters.ContainsKey(name)
                ? throw new FormulaException($"'{name}' is both a parameter and a variable of this formula; rename the parameter")
                : variable;
        }

        if (parameters.TryGetValue(name, out double value))
        {
            return value;
        }

        if (name == "e")
        {
            return Math.E;
        }

        if (VariableNames.Contains(name))
        {
            throw new FormulaException($"'{name}' cannot be used here: {DescribeVariables()}");
        }

        // Case is forgiven in parameters but not in variables: an undefined T is more likely the end time than t.
        string[] alike = [.. parameters.Keys.Where(key => key.Equals(name, StringComparison.OrdinalIgnoreCase))];
        if (alike.Length == 1)
        {
            return parameters[alike[0]];
        }

        return name == "π" || name.Equals("pi", StringComparison.OrdinalIgnoreCase) ? Math.PI : throw Unknown(name);
    }

    /// <summary>Whether the name stands for a variable or a number.</summary>
    public bool Knows(string name) => variables.ContainsKey(name) || parameters.ContainsKey(name) || name is "pi" or "π" or "e";

    private FormulaException Unknown(string name)
    {
        string start = $"unknown name '{Spelling.Shorten(name)}'";
        if (Functions.Exists(name))
        {
            return new FormulaException($"'{name}' is a function and needs brackets, as in {name}({(name == "random" ? "" : "x")})");
        }

        for (int split = 1; split < Math.Min(name.Length, 30); split++)
        {
            if (Knows(name[..split]) && Knows(name[split..]))
            {
                return new FormulaException($"{start}; for a product write {name[..split]}*{name[split..]}");
            }
        }

        string? nearest = Spelling.Nearest(name, [.. parameters.Keys, .. variables.Keys, "pi", "e"]);
        return new FormulaException(nearest is null
            ? $"{start}: it is not a parameter, and {DescribeVariables()}"
            : $"{start}; did you mean '{nearest}'?");
    }

    private string DescribeVariables() => variables.Count == 0
        ? "this value must be a constant"
        : $"this formula may depend only on {Spelling.List([.. variables.Keys], "and")}";
}
