using MixedDg.Formulas;
using MixedDg.Kernels;

namespace MixedDg.Discretization;

/// <summary>
/// A function N of u on the cells: its projection, that of its discrete gradient ∫₀¹ N(u + ξδ) dξ, and the integral of its primitive.
/// All use one Gauss rule, so that the energy identity holds; for a polynomial the rule is exact.
/// </summary>
internal sealed class NonlinearTerm
{
    /// <summary>The points in ξ for a term that is not a polynomial.</summary>
    public const int SegmentPoints = 5;

    // Three tiles fit in the first-level cache.
    private const int Budget = 1600;
    private const int PrimitivePoints = 20;

    private readonly Field _first;
    private readonly Field _second;
    private readonly (Field Term, Field Primitive)? _polynomial;
    private readonly (SegmentIntegral Term, SegmentIntegral Gradient, SegmentIntegral Primitive)? _general;
    private readonly bool _integratesTerm;

    /// <summary>Without a given primitive, it is the one that vanishes at u = 0.</summary>
    public NonlinearTerm(Block block, Formula term, Formula? primitive)
    {
        int k = block.Degree;
        Coefficients = primitive is null || primitive.AsPolynomial(Variable.U) is not null ? term.AsPolynomial(Variable.U) : null;
        int points = Coefficients is null ? Math.Max((2 * k) + 1, k + 3) : Math.Max(k + 1, ((Coefficients.Length * k) + 2) / 2);
        Tiles = new Tiles(block, Legendre.Gauss(points), Budget);
        (_first, _second, _integratesTerm) = (Tiles.NewTile(), Tiles.NewTile(), primitive is null);
        if (Coefficients is null)
        {
            SegmentIntegral energy = primitive is null ? new(term, TowardZero(), Tiles.Size) : SegmentIntegral.AtStart(primitive, Tiles.Size);
            _general = (SegmentIntegral.AtStart(term, Tiles.Size), new(term, Legendre.Gauss(SegmentPoints), Tiles.Size), energy);
            return;
        }

        var integral = new Field(Coefficients.Length + 1);
        integral.Span[0] = primitive?.Evaluate(default) ?? 0;
        for (int power = 1; power < integral.Length; power++)
        {
            integral.Span[power] = Coefficients[power - 1] / power;
        }

        _polynomial = (new Field(Coefficients), integral);
    }

    /// <summary>N's coefficients from the constant up, if it is a polynomial.</summary>
    public double[]? Coefficients { get; }

    public Tiles Tiles { get; }

    /// <summary>Projects the discrete gradient, or N(u) itself if there is no δ. The result may be δ.</summary>
    public void Project(Field u, Field? delta, Field result)
    {
        if (_polynomial is var (term, primitive))
        {
            Tiles.ProjectPolynomial(delta is null ? term : primitive, u, delta, _first, _second, result);
            return;
        }

        SegmentIntegral integral = delta is null ? _general!.Value.Term : _general!.Value.Gradient;
        for (int row = 0; row < Tiles.Block.Rows; row++)
        {
            for (int strip = 0; strip < Tiles.Strips; strip++)
            {
                Tiles.Load(u, row, strip, _first);
                if (delta is not null)
                {
                    Tiles.Load(delta, row, strip, _second);
                }

                integral.Evaluate(_first.Span, (delta is null ? _first : _second).Span, _first.Span);
                Tiles.Store(_first, row, strip, result);
            }
        }
    }

    /// <summary>This rank's part of the primitive's integral.</summary>
    public double IntegratePrimitive(Field u)
    {
        double sum = 0;
        for (int row = 0; row < Tiles.Block.Rows; row++)
        {
            for (int strip = 0; strip < Tiles.Strips; strip++)
            {
                if (_polynomial is var (_, primitive))
                {
                    sum += Tiles.IntegratePolynomial(primitive, u, row, strip, _first);
                    continue;
                }

                Tiles.Load(u, row, strip, _first);
                _general!.Value.Primitive.Evaluate(_first.Span, _first.Span, _second.Span);
                if (_integratesTerm)
                {
                    Vectors.Multiply(1, _first.Span, _second.Span, _second.Span);
                }

                sum += Tiles.Integrate(_second.Span, row, strip);
            }
        }

        return sum;
    }

    // The mean of N from 0 to u, as points u + ξu. They crowd toward 0 as s³, where terms like u log u are not smooth.
    private static (double[] Points, double[] Weights) TowardZero()
    {
        (double[] points, double[] weights) = Legendre.Gauss(PrimitivePoints);
        for (int i = 0; i < points.Length; i++)
        {
            (points[i], weights[i]) = (Math.Pow(points[i], 3) - 1, 3 * points[i] * points[i] * weights[i]);
        }

        return (points, weights);
    }
}
