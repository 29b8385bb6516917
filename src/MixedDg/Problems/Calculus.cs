using MixedDg.Formulas;

namespace MixedDg.Problems;

/// <summary>The symbolic operations that sources and wall data are derived with.</summary>
internal static class Calculus
{
    public static Formula Laplacian(Formula u, int dimension)
    {
        Formula sum = Formula.Zero;
        for (var axis = Variable.X; (int)axis < dimension; axis++)
        {
            sum = Formula.Sum(sum, u.Derivative(axis).Derivative(axis));
        }

        return sum;
    }

    /// <summary>Σ c_n uⁿ, in Horner's form.</summary>
    public static Formula Polynomial(ReadOnlySpan<double> coefficients)
    {
        Formula sum = Formula.Zero;
        for (int power = coefficients.Length - 1; power >= 0; power--)
        {
            sum = Formula.Sum(Formula.Product(sum, Formula.Of(Variable.U)), coefficients[power]);
        }

        return sum;
    }

    /// <summary>
    /// A formula on a wall. A sine or cosine that is below the round-off of its argument there, as sin(π) is,
    /// becomes 0, so that data which vanish are known to.
    /// </summary>
    public static Formula OnWall(Formula formula, Variable axis, double position)
    {
        var replaced = new Dictionary<Formula, Formula>();
        foreach (Formula node in formula.Nodes())
        {
            if (!node.DependsOn(axis) || node.Operation == Operation.Variable)
            {
                replaced[node] = node.DependsOn(axis) ? position : node;
                continue;
            }

            var operands = new Formula[node.Operands.Length];
            for (int i = 0; i < operands.Length; i++)
            {
                operands[i] = replaced[node.Operands[i]];
            }

            Formula value = Formula.Apply(node.Operation, operands);
            bool vanishes = node.Operation is Operation.Sin or Operation.Cos && value.IsConstant && Math.Abs(value.Value) < 5e-16 * Math.Abs(operands[0].Value);
            replaced[node] = vanishes ? Formula.Zero : value;
        }

        return replaced[formula];
    }

    /// <summary>Blames a setting if a derivative passes the limits on formulas.</summary>
    public static T Derive<T>(string key, Func<T> derive)
    {
        try
        {
            return derive();
        }
        catch (FormulaException error)
        {
            throw new ProblemException(key, error.Message);
        }
    }
}
