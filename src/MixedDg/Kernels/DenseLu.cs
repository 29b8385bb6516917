namespace MixedDg.Kernels;

/// <summary>A square row-major matrix and its LU factorisation with row pivoting, by recursive halving of the columns.</summary>
internal sealed class DenseLu
{
    private const int Narrow = 16;

    private readonly Field _matrix;
    private readonly int[] _pivots;
    private readonly double[] _panel;

    public DenseLu(int size)
    {
        // An odd number of cache lines from row to row spreads a column over the whole cache.
        (Size, Pitch) = (size, size <= Narrow ? size : (((size + 7) / 8) | 1) * 8);
        (_matrix, _pivots, _panel) = (new Field(size * Pitch), new int[size], new double[size * Math.Min(size, Narrow)]);
    }

    public int Size { get; }

    public int Pitch { get; }

    /// <summary>The matrix, to be filled before <see cref="Factor()"/>.</summary>
    public Span<double> Entries => _matrix.Span;

    /// <summary>A singular matrix gives solutions that are not finite.</summary>
    public void Factor() => Factor(0, Size);

    public void Solve(Span<double> x)
    {
        Span<double> a = Entries;
        for (int i = 0; i < Size; i++)
        {
            (x[i], x[_pivots[i]]) = (x[_pivots[i]], x[i]);
            x[i] -= Vectors.Dot(a.Slice(i * Pitch, i), x[..i]);
        }

        for (int i = Size - 1; i >= 0; i--)
        {
            x[i] = (x[i] - Vectors.Dot(a[((i * Pitch) + i + 1)..], x[(i + 1)..Size])) / a[(i * Pitch) + i];
        }
    }

    /// <summary>Overwrites a small matrix, stored without gaps, with its inverse.</summary>
    public void Invert(Span<double> matrix)
    {
        // Factoring the transpose makes each solution a row of the inverse.
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                Entries[(j * Pitch) + i] = matrix[(i * Size) + j];
            }
        }

        Factor();
        matrix[..(Size * Size)].Clear();
        for (int i = 0; i < Size; i++)
        {
            matrix[(i * Size) + i] = 1;
            Solve(matrix.Slice(i * Size, Size));
        }
    }

    private static int Half(int count) => ((count / 2) + Narrow - 1) / Narrow * Narrow;

    private Span<double> From(int row, int column) => Entries[((row * Pitch) + column)..];

    private void Factor(int first, int count)
    {
        if (count <= Narrow)
        {
            FactorPanel(first, count);
            return;
        }

        int left = Half(count), middle = first + left;
        Factor(first, left);
        SolveLower(first, left, middle, count - left);
        Gemm.Subtract(Size - middle, count - left, left, From(middle, first), Pitch, From(first, middle), Pitch, From(middle, middle), Pitch);
        Factor(middle, count - left);
    }

    private void SolveLower(int first, int count, int column, int columns)
    {
        if (count > Narrow)
        {
            int top = Half(count), middle = first + top;
            SolveLower(first, top, column, columns);
            Gemm.Subtract(count - top, columns, top, From(middle, first), Pitch, From(first, column), Pitch, From(middle, column), Pitch);
            SolveLower(middle, count - top, column, columns);
            return;
        }

        for (int i = first + 1; i < first + count; i++)
        {
            for (int j = first; j < i; j++)
            {
                Vectors.Add(-From(i, j)[0], From(j, column), From(i, column)[..columns]);
            }
        }
    }

    // Works on a transposed copy, in which the long columns are contiguous.
    private void FactorPanel(int first, int count)
    {
        int height = Size - first;
        Span<double> panel = _panel, a = Entries;
        for (int i = 0; i < height; i++)
        {
            for (int j = 0; j < count; j++)
            {
                panel[(j * height) + i] = a[((first + i) * Pitch) + first + j];
            }
        }

        for (int j = 0; j < count; j++)
        {
            Span<double> column = panel.Slice(j * height, height);
            int pivot = j;
            double largest = 0;
            for (int i = j; i < height; i++)
            {
                if (Math.Abs(column[i]) > largest)
                {
                    (pivot, largest) = (i, Math.Abs(column[i]));
                }
            }

            _pivots[first + j] = first + pivot;
            SwapRows(first + j, first + pivot);
            for (int k = 0; k < count; k++)
            {
                (panel[(k * height) + j], panel[(k * height) + pivot]) = (panel[(k * height) + pivot], panel[(k * height) + j]);
            }

            Span<double> below = column[(j + 1)..];
            Vectors.Scale(1 / column[j], below, below);
            for (int k = j + 1; k < count; k++)
            {
                Vectors.Add(-panel[(k * height) + j], below, panel.Slice((k * height) + j + 1, below.Length));
            }
        }

        for (int i = 0; i < height; i++)
        {
            for (int j = 0; j < count; j++)
            {
                a[((first + i) * Pitch) + first + j] = panel[(j * height) + i];
            }
        }
    }

    private void SwapRows(int one, int other)
    {
        Span<double> first = From(one, 0)[..Size], second = From(other, 0)[..Size];
        for (int j = 0; one != other && j < first.Length; j++)
        {
            (first[j], second[j]) = (second[j], first[j]);
        }
    }
}
