using System.Runtime.CompilerServices;

namespace MixedDg.Kernels.Transforms;

/// <summary>
/// What a <see cref="FourierTransform{V, M}"/> computes. For each κ from 0 to N/2 and each Legendre mode it forms two
/// real sums over the cells, P and Q: the cosine and sine sums of a periodic axis, or two terms of a reflected axis's
/// cosine or sine series. Family 0 takes P of the even modes and Q of the odd ones, and family 1 the others.
/// </summary>
/// <param name="Cells">N.</param>
/// <param name="Modes">k + 1.</param>
/// <param name="SineParity">
/// On a reflected axis, the parity of the modes that are expanded in sines; null on a periodic one.
/// </param>
/// <param name="Mixing">[κ][family][eigenvector][mode]: the weights of those sums.</param>
/// <param name="Rows">
/// [κ][family][eigenvector]: the index of the result, or the line's length where there is none.
/// </param>
internal sealed record FourierPlan(int Cells, int Modes, int? SineParity, Field Mixing, int[] Rows)
{
    private const int LongLine = 2048;

    /// <summary>
    /// If given, the side of the cells holds values at points, and this takes the place of the mixing on the way to them.
    /// In each pair of modes, the sum and the difference then stand for a point and its mirror image; in the odd cells
    /// of a reflected axis those two change places.
    /// </summary>
    public Field? Sampling { get; init; }

    /// <summary>A line is ordered [mode][cell] if <paramref name="modeMajor"/>, and else [cell][mode].</summary>
    /// <remarks>A long line that comes alone takes the narrowest batch, since idle lanes would overfill the cache.</remarks>
    public LineTransform CreateTransform(bool modeMajor, bool isForOneLine) =>
        isForOneLine && Cells * Modes >= LongLine
            ? Simd.Specialize<LineTransform, Factory, Lanes64>(new(this, modeMajor), Modes)
            : Simd.Specialize<LineTransform, Factory>(new(this, modeMajor), Modes);

    private readonly struct Factory(FourierPlan plan, bool modeMajor) : IKernelFactory<LineTransform>
    {
        public LineTransform Create<V, M>()
            where V : unmanaged, ILanes<V>
            where M : unmanaged => new FourierTransform<V, M>(plan, modeMajor);
    }
}

/// <summary>
/// The eigenvector transform of a uniform axis. Two real lines are the real and imaginary parts of one FFT across the
/// cells; a reflected axis takes the even cells upward and then the odd ones downward, which turns that FFT into a
/// cosine transform, or into a sine transform if the odd cells change sign. The way back is the transpose of the way
/// there.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class FourierTransform<V, M> : BatchedLineTransform<V>
    where V : unmanaged, ILanes<V>
    where M : unmanaged
{
    private readonly FourierPlan _plan;
    private readonly Fft<V> _fft;
    private readonly int _cells;
    private readonly int _pitch;
    private readonly int[] _positions;
    private readonly int[] _gatherSlots;
    private readonly int[] _scatterSlots;
    private readonly int[] _everyOther = new int[sizeof(M)];
    private readonly Field _phases;
    private readonly Field _waves;
    private readonly Field _sums = new(4 * sizeof(M) * Simd.Count<V>());
    private int[]? _panelRows;

    public FourierTransform(FourierPlan plan, bool modeMajor)
        : base(plan.Cells * plan.Modes)
    {
        _plan = plan;
        _cells = plan.Cells;
        _pitch = plan.Cells + 1;
        _fft = Fft<V>.For(plan.Cells);
        _positions = new int[_cells];
        _gatherSlots = new int[Length];
        _scatterSlots = new int[Length];
        for (int cell = 0; cell < _cells; cell++)
        {
            _positions[cell] = _fft.Position(cell);
        }

        for (int i = 0; i < Length; i++)
        {
            (int mode, int cell) = modeMajor ? (i / _cells, i % _cells) : (i % plan.Modes, i / plan.Modes);
            int index =
                plan.SineParity is null ? cell
                : cell % 2 == 0 ? cell / 2
                : _cells - 1 - (cell / 2);
            _gatherSlots[i] = (mode * _pitch) + _positions[index];
            _scatterSlots[i] = (mode * _pitch) + index;
        }

        for (int mode = 0; mode < sizeof(M); mode++)
        {
            _everyOther[mode] = 2 * mode;
        }

        _phases = new Field(2 * ((_cells / 2) + 1));
        for (int wave = 0; 2 * wave <= _cells; wave++)
        {
            (_phases.Span[(2 * wave) + 1], _phases.Span[2 * wave]) = double.SinCosPi(
                (plan.SineParity is null ? 1.0 : 0.5) * wave / _cells
            );
        }

        _waves = new Field((plan.Modes + 1) * _pitch * Lanes);
    }

    private FourierTransform(FourierTransform<V, M> other)
        : base(other.Length)
    {
        _plan = other._plan;
        _cells = other._cells;
        _pitch = other._pitch;
        _fft = Fft<V>.For(_cells);
        _positions = other._positions;
        _gatherSlots = other._gatherSlots;
        _scatterSlots = other._scatterSlots;
        _everyOther = other._everyOther;
        _phases = other._phases;
        _waves = new Field(other._waves.Length);
    }

    protected override Complex<V>* Cells => (Complex<V>*)_waves.Pointer;

    protected override bool KeepsInBounds => true;

    protected override int[] CellSlots(bool forward) => forward ? _gatherSlots : _scatterSlots;

    protected override BatchedLineTransform<V> Twin() => new FourierTransform<V, M>(this);

    protected override void Transform(bool forward, Complex<V>* eigen) => Transform(forward, eigen, _plan.Rows, Length);

    protected override void TransformInPanel(bool forward, Complex<V>* eigen) =>
        Transform(
            forward,
            eigen,
            _panelRows ??= Array.ConvertAll(_plan.Rows, row => row * (Panel.Width / Lanes)),
            Length * (Panel.Width / Lanes)
        );

    // Each line moves up by one as its values are mapped, since the FFT wants them in another order than it gave them.
    protected override void ThroughPoints(PointPolynomial? polynomial, Complex<V>* slopes, Complex<V>* eigen, int count)
    {
        Unmix(eigen, _plan.Rows, Length);
        double* used = stackalloc double[Lanes];
        for (int lane = 0; lane < Lanes; lane++)
        {
            used[lane] = lane < count ? 1 : 0;
        }

        for (int mode = sizeof(M) - 1; mode >= 0; mode--)
        {
            Complex<V>* line = Cells + (mode * _pitch);
            _fft.Transform(line);
            var values = new PointLine<V>(line, line + _pitch, _positions, _plan.SineParity == 0);
            if (polynomial is null)
            {
                values.Multiply(slopes + (mode * _cells));
            }
            else
            {
                values.Apply(polynomial, *(Complex<V>*)used, slopes is null ? null : slopes + (mode * _cells));
            }

            _fft.Transform(line + _pitch);
        }

        Mix(Cells + _pitch, eigen, _plan.Rows, Length);
    }

    // Between the even and odd parts at a point, and the values there and at its mirror image; either way.
    [MethodImpl(Simd.Inline)]
    private void Fold(Complex<V>* sums)
    {
        for (Complex<V>* end = sums + (_plan.Sampling is null ? 0 : sizeof(M) / 2 * 4); sums < end; sums += 4)
        {
            Complex<V> cosine = sums[0];
            Complex<V> sine = sums[1];
            (cosine + sums[3]).Store(sums);
            (cosine - sums[3]).Store(sums + 3);
            (sine + sums[2]).Store(sums + 1);
            (sine - sums[2]).Store(sums + 2);
        }
    }

    // Each eigenvector has a place, which is the limit where there is none.
    private void Transform(bool forward, Complex<V>* eigen, int[] places, int limit)
    {
        if (!forward)
        {
            Unmix(eigen, places, limit);
        }

        for (int mode = 0; mode < sizeof(M); mode++)
        {
            Complex<V>* line = (Complex<V>*)_waves.Pointer + (mode * _pitch);
            bool sine = (_plan.Sampling is null ? mode % 2 : 0) == _plan.SineParity;
            if (sine && forward)
            {
                NegateOddCells(line, permuted: true);
            }

            _fft.Transform(line);
            if (sine && !forward)
            {
                NegateOddCells(line, permuted: false);
            }
        }

        if (forward)
        {
            Mix(Cells, eigen, places, limit);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void NegateOddCells(Complex<V>* line, bool permuted)
    {
        int[] positions = _positions;
        for (int index = (positions.Length + 1) / 2; index < positions.Length; index++)
        {
            Complex<V>* value = line + (permuted ? positions[index] : index);
            *value = default(Complex<V>) - *value;
        }
    }

    // The sums are laid out [mode][family][line of the pair].
    [MethodImpl(Simd.Hot)]
    private void Mix(Complex<V>* waves, Complex<V>* eigen, int[] places, nint length)
    {
        Complex<V>* sums = (Complex<V>*)_sums.Pointer;
        double* mixing = _plan.Mixing.Pointer;
        nint pitch = _pitch;
        nint cells = _cells;
        fixed (int* table = places)
        {
            int* rows = table;
            for (nint wave = 0; 2 * wave <= cells; wave++)
            {
                V c = V.Broadcast(_phases.Pointer[2 * wave]);
                V s = V.Broadcast(_phases.Pointer[(2 * wave) + 1]);
                Complex<V>* low = waves + wave;
                Complex<V>* high = waves + (wave == 0 ? 0 : cells - wave);
                for (nint mode = 0; mode < sizeof(M); mode++, low += pitch, high += pitch)
                {
                    // Twice the two lines' spectra are (sum.Real + i difference.Imaginary) and (sum.Imaginary − i
                    // difference.Real).
                    Complex<V> sum = *low + *high;
                    Complex<V> difference = *low - *high;
                    sums[(2 * mode) + (mode & 1)] = new(
                        V.MultiplyAdd(s, difference.Imaginary, c * sum.Real),
                        V.SubtractProduct(c * sum.Imaginary, s, difference.Real)
                    );
                    sums[(2 * mode) + 1 - (mode & 1)] = new(
                        V.SubtractProduct(s * sum.Real, c, difference.Imaginary),
                        V.MultiplyAdd(c, difference.Real, s * sum.Imaginary)
                    );
                }

                Fold(sums);
                for (int family = 0; family < 2; family++, mixing += sizeof(M) * sizeof(M), rows += sizeof(M))
                {
                    for (nint next = 0; next < sizeof(M); next += RowSums<V, M>.Count)
                    {
                        nint first = Math.Min(next, sizeof(M) - RowSums<V, M>.Count);
                        RowSums<V, M> vectors = default;
                        double* weights = mixing + (first * sizeof(M));
                        for (Complex<V>* sum = sums + family; sum < sums + (2 * sizeof(M)); sum += 2, weights++)
                        {
                            vectors.Add(weights, sizeof(M), *sum);
                        }

                        vectors.Store(eigen, rows + first, length);
                    }
                }
            }
        }
    }

    // Stores the spectrum reversed, so that the forward FFT inverts it.
    [MethodImpl(Simd.Hot)]
    private void Unmix(Complex<V>* eigen, int[] places, nint length)
    {
        Complex<V>* sums = (Complex<V>*)_sums.Pointer;
        double* mixing = (_plan.Sampling ?? _plan.Mixing).Pointer;
        nint pitch = _pitch;
        nint cells = _cells;
        fixed (
            int* table = places,
                positions = _positions,
                everyOther = _everyOther
        )
        {
            int* rows = table;
            for (nint wave = 0; 2 * wave <= cells; wave++)
            {
                for (int family = 0; family < 2; family++, mixing += sizeof(M) * sizeof(M), rows += sizeof(M))
                {
                    for (nint next = 0; next < sizeof(M); next += RowSums<V, M>.Count)
                    {
                        nint first = Math.Min(next, sizeof(M) - RowSums<V, M>.Count);
                        RowSums<V, M> modes = default;
                        double* weights = mixing + first;
                        for (int* row = rows; row < rows + sizeof(M) && *row < length; row++, weights += sizeof(M))
                        {
                            modes.Add(weights, 1, eigen[*row]);
                        }

                        modes.Store(sums + family, everyOther + first, nint.MaxValue);
                    }
                }

                Fold(sums);
                V c = V.Broadcast(_phases.Pointer[2 * wave]);
                V s = V.Broadcast(_phases.Pointer[(2 * wave) + 1]);
                Complex<V>* low = (Complex<V>*)_waves.Pointer + positions[wave == 0 ? 0 : cells - wave];
                Complex<V>* high = (Complex<V>*)_waves.Pointer + positions[wave];
                for (nint mode = 0; mode < sizeof(M); mode++, low += pitch, high += pitch)
                {
                    Complex<V> p = sums[(2 * mode) + (mode & 1)];
                    Complex<V> q = sums[(2 * mode) + 1 - (mode & 1)];
                    Complex<V> sum = p.Times(c).Plus(s, q);
                    Complex<V> difference = new(
                        V.SubtractProduct(c * q.Imaginary, s, p.Imaginary),
                        V.SubtractProduct(s * p.Real, c, q.Real)
                    );
                    if (low == high)
                    {
                        *low = sum + sum;
                    }
                    else
                    {
                        *low = sum + difference;
                        *high = sum - difference;
                    }
                }
            }
        }
    }
}
