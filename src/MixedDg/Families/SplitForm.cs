using System.Runtime.CompilerServices;
using MixedDg.Bases;
using MixedDg.Equations;
using MixedDg.Formulas.Intervals;
using MixedDg.Kernels;
using MixedDg.Kernels.Transforms;
using MixedDg.Systems;

namespace MixedDg.Families;

/// <summary>
/// The named families in an eigenbasis that diagonalises A. L is M − c A²; the shift is a slope of the reaction; and F
/// is the rest of the nonlinear term, the source and the wall data.
/// </summary>
internal sealed class SplitForm(Operators operators, Notices notices) : ISplitForm
{
    private readonly Model _model = operators.Plan.Model;
    private readonly Field _symbol = SymbolOf(operators.Space.Diagonal!);
    private readonly double _restingSlope = operators.Term?.Coefficients is [_, double linear, ..] ? linear : 0;
    private readonly Field? _cells = operators.Term is null ? null : new Field(operators.Space.Block.Length);
    private readonly WeightedSum _sum = new();
    private readonly PointPolynomial? _nodal =
        operators.Term is { Coefficients: { } coefficients } term
        && operators.Space.Diagonal!.Transform.ReachesPoints(term.Tiles.Points.Length)
            ? new(new Field(coefficients), term.Origin)
            : null;

    // A step's start is seen on the cells in any case.
    private Field? _start;

    // What L leaves of N′ is taken explicitly. A polynomial's slope at its origin serves, unless that makes it stiff
    // and the middle of the present slopes does much better; that is rounded, so that weights are used again.
    public double ChooseShift(Field u, TimeStep step)
    {
        _start = u;
        if (operators.Term is null || _model.ConservesMass)
        {
            return 0;
        }

        Bounds slopes = operators.SlopesOfTerm(u);
        double distance = slopes.Beyond(Bounds.Of(_restingSlope));
        bool moves = distance * step.Size > 0.5 && distance > slopes.Width;
        double slope = moves ? Math.Round(4 * step.Size * slopes.Middle) / (4 * step.Size) : _restingSlope;

        // The classical Runge–Kutta scheme's interval of stability, for the modes that L damps least.
        if (
            operators.Plan.Steps is not null
            && (slope - slopes.Low) * step.Size > 2.78 + Math.Max(0, -slope * step.Size)
        )
        {
            notices.Warn(
                "stiff term",
                $"at t = {step.From:g4} the nonlinear term is too stiff for etdrk4 at this step, "
                    + "which may give a wrong solution; use a shorter time.step, or time.tolerance"
            );
        }

        return slope;
    }

    [MethodImpl(Simd.Hot)]
    public void FindRates(double shift, Field rates)
    {
        for (int i = 0; i < _symbol.Length; i++)
        {
            double a = _symbol.Span[i];
            rates.Span[i] = _model.Growth + shift - (_model.Stiffness * a * a);
        }
    }

    public void FindRemainder(Field u, double time, double shift, Field remainder)
    {
        WeightedSum sum = operators.Forcing.AddR(_sum.Clear(), time, 1);
        if (operators.Term is { } term)
        {
            if (_nodal is not null && u != _start)
            {
                operators.Space.Diagonal!.Transform.Project(new(_nodal), u, remainder);
            }
            else
            {
                term.Project(operators.View.Of(u), null, _cells!);
                operators.Space.FromCells(_cells!, remainder);
            }

            if (_model.ConservesMass)
            {
                Vectors.Multiply(-_model.Mobility, _symbol.Span, remainder.Span, remainder.Span);
            }

            sum.Add(-shift, u).AddTo(remainder);
        }
        else
        {
            sum.CopyTo(remainder);
        }

        if (!operators.Forcing.AddB(_sum.Clear(), time, -_model.Stiffness).IsEmpty)
        {
            _sum.AddProductTo(_symbol, remainder);
        }
    }

    private static Field SymbolOf(EigenRepresentation space)
    {
        Field symbol = space.NewField();
        foreach (Chunk chunk in space.Chunks)
        {
            space.Symbol(chunk).CopyTo(chunk.Of(symbol));
        }

        return symbol;
    }
}
