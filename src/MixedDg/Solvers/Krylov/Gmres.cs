using System.Runtime.InteropServices;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers.Krylov;

/// <summary>Restarted GMRES, for systems whose preconditioner is already part of the operator.</summary>
/// <remarks>Saad and Schultz, SIAM J. Sci. Stat. Comput. 7 (1986).</remarks>
internal sealed class Gmres(int length, int restart, ICommunicator communicator)
{
    private readonly List<Field> _basis = new(restart + 1);
    private readonly double[] _triangle = new double[(restart + 1) * restart];
    private readonly (double Cosine, double Sine)[] _rotations = new (double, double)[restart];
    private readonly double[] _residual = new double[restart + 1];
    private readonly double[] _products = new double[restart + 1];
    private readonly WeightedSum _sum = new();

    public long Iterations { get; private set; }

    /// <summary>
    /// The norm of the operator's inverse as far as the last solve has seen it, by which an error may exceed a
    /// residual.
    /// </summary>
    public double Amplification { get; private set; }

    /// <summary>Starts from 0, and returns the residual that it reached, relative to the right-hand side.</summary>
    public double Solve(Action<Field, Field> apply, Field rhs, Field x, double tolerance, int limit)
    {
        Vectors.Clear(x.Span);
        double first = communicator.Norm(rhs);
        double residual = first;
        int done = 0;
        Amplification = 0;
        while (residual > tolerance * first && done < limit)
        {
            Vectors.Scale(1 / residual, (done == 0 ? rhs : Vector(0)).Span, Vector(0).Span);
            _residual[0] = residual;
            int count = 0;
            for (; count < restart && residual > tolerance * first && done < limit; count++, done++, Iterations++)
            {
                apply(Vector(count), Vector(count + 1));
                residual = Extend(count);
            }

            Amplification = Math.Max(Amplification, NormOfInverse(count));
            Update(count, x);
            if (residual > tolerance * first)
            {
                Restart(count);
            }
        }

        return first == 0 ? 0 : residual / first;
    }

    private Field Vector(int index)
    {
        if (index == _basis.Count)
        {
            _basis.Add(new Field(length));
        }

        return _basis[index];
    }

    // Orthogonalises the newest vector, a second time if the first cancelled most of it, and rotates its column into
    // the triangle.
    private double Extend(int index)
    {
        Field newest = Vector(index + 1);
        Span<double> column = _triangle.AsSpan(index * (restart + 1), index + 2);
        Span<double> products = _products.AsSpan(0, index + 2);
        column.Clear();
        for (int pass = 0; pass < 2; pass++)
        {
            Vectors.Dots(CollectionsMarshal.AsSpan(_basis), newest, products);
            communicator.AllReduce(products, Reduction.Sum);
            _sum.Clear();
            for (int i = 0; i <= index; i++)
            {
                column[i] += products[i];
                _sum.Add(-products[i], _basis[i]);
            }

            column[^1] = Math.Sqrt(communicator.Total(_sum.Add(1, newest).CopyTo(newest)));
            if (column[^1] > 0.1 * Math.Sqrt(products[^1]))
            {
                break;
            }
        }

        Vectors.Scale(column[^1] > 0 ? 1 / column[^1] : 0, newest.Span, newest.Span);
        for (int i = 0; i < index; i++)
        {
            (double cosine, double sine) = _rotations[i];
            (column[i], column[i + 1]) = (
                (cosine * column[i]) + (sine * column[i + 1]),
                (cosine * column[i + 1]) - (sine * column[i])
            );
        }

        double radius = double.Hypot(column[index], column[index + 1]);
        (double c, double s) = _rotations[index] = (column[index] / radius, column[index + 1] / radius);
        column[index] = radius;
        (_residual[index], _residual[index + 1]) = (c * _residual[index], -s * _residual[index]);
        return Math.Abs(_residual[index + 1]);
    }

    // Of the triangle, by two rounds of inverse iteration.
    private double NormOfInverse(int count)
    {
        Span<double> vector = _products.AsSpan(0, count);
        vector.Fill(1 / Math.Sqrt(count));
        double square = 0;
        for (int round = 0; round < 2; round++)
        {
            for (int i = 0; i < count; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    vector[i] -= _triangle[(i * (restart + 1)) + j] * vector[j];
                }

                vector[i] /= _triangle[(i * (restart + 1)) + i];
            }

            for (int i = count - 1; i >= 0; i--)
            {
                vector[i] /= _triangle[(i * (restart + 1)) + i];
                for (int j = 0; j < i; j++)
                {
                    vector[j] -= _triangle[(i * (restart + 1)) + j] * vector[i];
                }
            }

            square = Math.Sqrt(Vectors.Dot(vector, vector));
            Vectors.Scale(1 / square, vector, vector);
        }

        return Math.Sqrt(square);
    }

    private void Update(int count, Field x)
    {
        _sum.Clear();
        for (int i = count - 1; i >= 0; i--)
        {
            double weight = _residual[i] / _triangle[(i * (restart + 1)) + i];
            for (int j = 0; j < i; j++)
            {
                _residual[j] -= weight * _triangle[(i * (restart + 1)) + j];
            }

            _sum.Add(weight, _basis[i]);
        }

        _sum.AddTo(x);
    }

    // The residual, from the basis and the rotations undone; computing it anew would stall at the operator's round-off.
    private void Restart(int count)
    {
        double part = _residual[count];
        _sum.Clear();
        for (int i = count - 1; i >= 0; i--)
        {
            _sum.Add(_rotations[i].Cosine * part, _basis[i + 1]);
            part *= -_rotations[i].Sine;
        }

        _sum.Add(part, _basis[0]).CopyTo(_basis[0]);
    }
}
