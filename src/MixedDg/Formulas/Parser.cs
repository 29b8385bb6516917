namespace MixedDg.Formulas;

/// <summary>Recursive descent. From loosest to tightest: comparisons, + and −, * and /, signs, and ^, which groups to the right.</summary>
internal sealed class Parser
{
    private const string DecimalComma = "a comma cannot be a decimal mark or group digits; write 0.5, not 0,5";

    private readonly Lexer lexer;
    private readonly Scope scope;
    private int nesting;

    private Parser(string text, Scope scope) => (lexer, this.scope) = (new Lexer(text), scope);

    public static Formula Parse(string text, Scope scope)
    {
        var parser = new Parser(text, scope);
        if (parser.lexer.Kind == TokenKind.End)
        {
            throw new FormulaException("the formula is empty");
        }

        Formula formula = parser.Comparison();
        return parser.lexer.Kind == TokenKind.End ? formula : throw parser.Unexpected("an operator");
    }

    // As in mathematics, a < x < b means that both comparisons hold.
    private Formula Comparison()
    {
        Formula left = Sum();
        Formula? all = null;
        while (lexer.Text is "<" or "<=" or ">" or ">=" or "==" or "!=")
        {
            string symbol = lexer.Text;
            lexer.Advance();
            Formula right = Sum();
            Formula holds = symbol switch
            {
                "<" => Formula.Apply(Operation.Less, left, right),
                ">" => Formula.Apply(Operation.Less, right, left),
                "<=" => Formula.Apply(Operation.LessOrEqual, left, right),
                ">=" => Formula.Apply(Operation.LessOrEqual, right, left),
                _ => Formula.Apply(symbol == "==" ? Operation.Equal : Operation.NotEqual, left, right),
            };
            (all, left) = (Formula.Product(all ?? Formula.One, holds), right);
        }

        return Bounded(all ?? left);
    }

    private Formula Sum()
    {
        Formula sum = Product();
        while (lexer.Accept("+") || lexer.Accept("-"))
        {
            sum = Bounded(Formula.Apply(lexer.PreviousText == "+" ? Operation.Add : Operation.Subtract, sum, Product()));
        }

        return sum;
    }

    private Formula Product()
    {
        Formula product = Signed();
        while (lexer.Accept("*") || lexer.Accept("/"))
        {
            product = Formula.Apply(lexer.PreviousText == "*" ? Operation.Multiply : Operation.Divide, product, Signed());
        }

        return product;
    }

    private Formula Signed()
    {
        if (nesting++ > FormulaLimits.Nesting)
        {
            throw lexer.Error($"the formula nests more than {FormulaLimits.Nesting} levels deep, which is the limit");
        }

        Formula signed = lexer.Accept("-") ? Formula.Negative(Signed()) : lexer.Accept("+") ? Signed() : Power();
        nesting--;
        return signed;
    }

    private Formula Power()
    {
        Formula operand = Operand();
        return lexer.Accept("^") ? Formula.Power(operand, Signed()) : operand;
    }

    private Formula Operand()
    {
        if (lexer.Accept("("))
        {
            Formula inner = Comparison();
            return lexer.Accept(")") ? inner : throw Unexpected("')'");
        }

        (TokenKind kind, string text, double number) = (lexer.Kind, lexer.Text, lexer.Number);
        if (kind is not (TokenKind.Number or TokenKind.Name))
        {
            throw lexer.Error("expected a number, a name or '('");
        }

        lexer.Advance();
        if (lexer.Text == "^" && kind == TokenKind.Name && Functions.Exists(text) && !scope.Knows(text))
        {
            throw lexer.Error($"a power comes after the function's brackets, as in {text}(x)^2");
        }

        return kind == TokenKind.Number ? number : lexer.Text == "(" ? Call(text) : scope.Resolve(text);
    }

    private Formula Call(string typed)
    {
        if (!Functions.Exists(typed))
        {
            throw lexer.Error(scope.Knows(typed) ? $"'{typed}' is not a function; for a product write {typed}*(...)"
                : $"unknown function '{Spelling.Shorten(typed)}'; {Functions.Suggest(typed)}");
        }

        string name = typed.ToLowerInvariant();
        var arguments = new List<Formula>();
        bool decimalComma = false;
        lexer.Advance();
        if (lexer.Text != ")")
        {
            do
            {
                arguments.Add(Comparison());
                decimalComma |= lexer.AtDecimalComma;
            }
            while (lexer.Accept(","));
        }

        int arity = Functions.Arity(name);
        if (lexer.Text != ")")
        {
            throw Unexpected("')'");
        }

        if (arguments.Count > arity && arity > 0 && decimalComma)
        {
            throw lexer.Error($"{DecimalComma}, and put a space after a comma between arguments");
        }

        if (arguments.Count < arity || (arguments.Count > arity && name is not ("min" or "max")))
        {
            throw lexer.Error($"{name} takes {arity} argument{(arity == 1 ? "" : "s")}, not {arguments.Count}");
        }

        lexer.Advance();
        return name == "random" ? scope.Resolve(Scope.RandomCall) : Functions.Call(name, [.. arguments]);
    }

    private Formula Bounded(Formula formula) => formula.WrittenSize <= FormulaLimits.Size
        ? formula
        : throw lexer.Error($"the formula has more than {FormulaLimits.Size} numbers, names and operations, which is the limit");

    // What follows a complete operand is neither an operator nor what closes it.
    private FormulaException Unexpected(string expected)
    {
        string before = Spelling.Shorten(lexer.PreviousText), after = Spelling.Shorten(lexer.Text);
        return lexer.Error(
            lexer.AtDecimalComma ? DecimalComma
            : lexer.Kind is TokenKind.Name or TokenKind.Number || after == "(" ? $"an operator is missing between '{before}' and '{after}'; for a product write {(before == ")" ? "(...)" : before)}*{(after == "(" ? "(...)" : after)}"
            : after == ")" ? "this ')' has no '('"
            : $"expected {expected}");
    }
}
