using System.Runtime.InteropServices;
using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Kernels.Dense;
using MixedDg.Kernels.Transforms;
using MixedDg.Parallel;

namespace MixedDg.Bases;

/// <summary>
/// The orthonormal eigenvectors of one axis's symmetric B: waves where the axis has an FFT, and else a dense matrix.
/// </summary>
internal sealed class AxisBasis
{
    private readonly Field _vectors;
    private readonly FourierPlan? _plan;
    private Butterfly? _factors;
    private FourierPlan? _nodal;

    public AxisBasis(AxisOperator axis, ICommunicator communicator)
    {
        Axis = axis;
        Values = new Field(axis.Length);
        if (axis.HasFft)
        {
            _plan = PlanWaves();
            _vectors = _plan.Mixing;
        }
        else
        {
            _vectors = new Field(axis.Length * axis.Length);
            if (communicator.Rank == 0)
            {
                SolveDense();
            }
        }

        // An eigenvector's sign may depend on the processor, and all ranks must use the same.
        communicator.Broadcast(MemoryMarshal.AsBytes(Values.Span), 0);
        for (int start = 0, piece = 1 << 24; start < _vectors.Length; start += piece)
        {
            communicator.Broadcast(
                MemoryMarshal.AsBytes(_vectors.Slice(start, Math.Min(piece, _vectors.Length - start))),
                0
            );
        }
    }

    public AxisOperator Axis { get; }

    public Field Values { get; }

    /// <summary>
    /// On a reflected axis, the vectors that are even about its middle come first, and this is their number.
    /// </summary>
    public int? EvenCount { get; private set; }

    /// <summary>The eigenvalues alone, in no particular order.</summary>
    public static double[] Spectrum(AxisOperator axis)
    {
        if (axis.HasFft)
        {
            return new AxisBasis(axis, SerialCommunicator.Instance).Values.Span.ToArray();
        }

        double[] matrix = new double[axis.Length * axis.Length];
        double[] values = new double[axis.Length];
        Assemble(axis, matrix);
        SymmetricEigen.Solve(axis.Length, matrix, values, vectors: false);
        return values;
    }

    public LineTransform CreateTransform(bool modeMajor, bool isForOneLine = false) =>
        _plan?.CreateTransform(modeMajor, isForOneLine)
        ?? DenseTransform.Create(_factors ??= new Butterfly(_vectors, Values.Span), Axis.Modes, modeMajor);

    /// <summary>The transform to values at k + 1 Gauss points in each cell, for an axis that has an FFT.</summary>
    public LineTransform CreateNodalTransform(bool isForOneLine) =>
        (_nodal ??= NodalWaves.Of(_plan!, Axis.Mesh.LargestWidth)).CreateTransform(modeMajor: false, isForOneLine);

    /// <summary>Mixes every bit of the basis into a digest.</summary>
    public ulong Digest(ulong digest)
    {
        foreach (ulong bits in MemoryMarshal.Cast<double, ulong>(_vectors.Span))
        {
            digest = ulong.RotateLeft((digest ^ bits) * 0x9E3779B97F4A7C15, 29);
        }

        foreach (int row in _plan?.Rows ?? [])
        {
            digest = ulong.RotateLeft((digest ^ (uint)row) * 0x9E3779B97F4A7C15, 29);
        }

        return digest;
    }

    private static void Assemble(AxisOperator axis, Span<double> matrix)
    {
        for (int row = 0; row < axis.Length; row++)
        {
            (int cell, int test) = Math.DivRem(row, axis.Modes);
            for (int trial = 0; trial < axis.Modes; trial++)
            {
                matrix[(row * axis.Length) + (cell * axis.Modes) + trial] += axis.Own(cell, test, trial);
                for (int side = 0; side < 2; side++)
                {
                    if (axis.Neighbour(cell, side) is >= 0 and int other)
                    {
                        matrix[(row * axis.Length) + (other * axis.Modes) + trial] += axis.Across(
                            cell,
                            side,
                            test,
                            trial
                        );
                    }
                }
            }
        }
    }

    private void SolveDense()
    {
        int length = Axis.Length;
        Assemble(Axis, _vectors.Span);
        SymmetricEigen.Solve(length, _vectors.Span, Values.Span);
        if (Axis.IsClosed)
        {
            MakeConstantExact();
        }

        for (int i = 0; i < length; i++)
        {
            Values.Span[i] = Axis.Form(_vectors.Slice(i * length, length));
        }
    }

    // Mass is conserved only as well as the constant is an eigenvector. A reflection within the basis's span
    // takes the vector that is nearest to the constant onto it, and moves the others by their round-off.
    private void MakeConstantExact()
    {
        int length = Axis.Length;
        int nearest = 0;
        double[] constant = new double[length];
        double[] parts = new double[length];
        for (int cell = 0; cell < Axis.Cells; cell++)
        {
            constant[cell * Axis.Modes] = Math.Sqrt(Axis.Mesh.Width(cell) / (Axis.Mesh.To - Axis.Mesh.From));
        }

        for (int i = 0; i < length; i++)
        {
            parts[i] = Vectors.Dot(_vectors.Slice(i * length, length), constant);
            nearest = Math.Abs(parts[i]) > Math.Abs(parts[nearest]) ? i : nearest;
        }

        Vectors.Add(Math.Sign(parts[nearest]), _vectors.Slice(nearest * length, length), constant);
        double square = Vectors.Dot(constant, constant);
        for (int i = 0; i < length; i++)
        {
            Span<double> vector = _vectors.Slice(i * length, length);
            Vectors.Add(-2 * Vectors.Dot(vector, constant) / square, constant, vector);
        }
    }

    private FourierPlan PlanWaves()
    {
        int cells = Axis.Cells;
        int modes = Axis.Modes;
        int families = 2 * ((cells / 2) + 1);
        bool hinged = Axis.Lower.Wall == Wall.Hinged;
        var plan = new FourierPlan(
            cells,
            modes,
            Axis.IsPeriodic ? null
                : hinged ? 0
                : 1,
            new Field(families * modes * modes),
            new int[families * modes]
        );
        var symbol = new WaveSymbol(modes, Axis.Tau);
        double[] values = new double[modes];
        plan.Rows.AsSpan().Fill(Axis.Length);
        int evens = 0;
        int odds = 0;
        for (int index = 0; index < families; index++)
        {
            (int pair, int family) = Math.DivRem(index, 2);
            bool middle = 2 * pair == cells;
            bool sine = Axis.IsPeriodic ? family == 1 : hinged;
            if (middle && family == 1 && !Axis.IsPeriodic)
            {
                continue;
            }

            int wave =
                Axis.IsPeriodic ? 2 * pair
                : family == (hinged ? 1 : 0) ? pair
                : cells - pair;
            int? parity =
                pair == 0 ? family
                : middle && Axis.IsPeriodic ? 1 - family
                : null;
            Span<double> vectors = plan.Mixing.Slice(index * modes * modes, modes * modes);
            int count = symbol.Solve((double)wave / cells, parity, values, vectors);

            // A sine wave is the cosine wave a quarter turn on, which changes the sign of the odd modes. The kernel's
            // sums are doubled.
            double scale = Math.Sqrt((parity is null ? 2.0 : 1.0) / cells) / 2;
            for (int i = 0; i < vectors.Length; i++)
            {
                vectors[i] *= sine && i % modes % 2 == 1 ? -scale : scale;
            }

            for (int vector = 0; vector < count; vector++)
            {
                int row = plan.Rows[(index * modes) + vector] =
                    (wave % 2 == 1) == hinged ? evens++ : Axis.Length - ++odds;
                Values.Span[row] = values[vector] / (Axis.Mesh.LargestWidth * Axis.Mesh.LargestWidth);
            }
        }

        EvenCount = Axis.IsPeriodic ? null : evens;
        return plan;
    }
}
