using System.Runtime.CompilerServices;

namespace MixedDg.Kernels;

/// <summary>Fused loops in the eigenbasis, where B − σ is the diagonal a, and the step matrix is α + η a + γ a².</summary>
internal static unsafe class DiagonalLoops
{
    /// <summary>x = rhs / (α + η a + γ a²).</summary>
    public static void Solve(double alpha, double eta, double gamma, ReadOnlySpan<double> a, ReadOnlySpan<double> rhs, Span<double> x)
    {
        fixed (double* aStart = a[..x.Length], rhsStart = rhs[..x.Length], xStart = x)
        {
            Loop.Run(new SolveBody(alpha, eta, gamma, aStart, rhsStart, xStart), x.Length);
        }
    }

    /// <summary>rate = M u − c a (a u + b) + r.</summary>
    public static void Rate(
        double growth, double stiffness, ReadOnlySpan<double> a, ReadOnlySpan<double> u, ReadOnlySpan<double> b, ReadOnlySpan<double> r, Span<double> rate)
    {
        fixed (double* aStart = a[..rate.Length],
            uStart = u[..rate.Length],
            bStart = b[..rate.Length],
            rStart = r[..rate.Length],
            rateStart = rate)
        {
            Loop.Run(new RateBody(growth, stiffness, aStart, uStart, bStart, rStart, rateStart), rate.Length);
        }
    }

    /// <summary>Σ (a u + b)².</summary>
    public static double SquareOfP(ReadOnlySpan<double> a, ReadOnlySpan<double> u, ReadOnlySpan<double> b)
    {
        fixed (double* aStart = a[..b.Length], uStart = u[..b.Length], bStart = b)
        {
            return Loop.Run(new SquareOfPBody(aStart, uStart, bStart), b.Length);
        }
    }

    /// <summary>result = rate + (g0 + g1 a)(term − shift · delta).</summary>
    public static void Couple(
        double g0, double g1, double shift, ReadOnlySpan<double> a, ReadOnlySpan<double> rate, ReadOnlySpan<double> term, ReadOnlySpan<double> delta, Span<double> result)
    {
        fixed (double* aStart = a[..result.Length],
            rateStart = rate[..result.Length],
            termStart = term[..result.Length],
            deltaStart = delta[..result.Length],
            resultStart = result)
        {
            Loop.Run(new CoupleBody(g0, g1, shift, aStart, rateStart, termStart, deltaStart, resultStart), result.Length);
        }
    }

    /// <summary>Overwrites (u, q) with the solution of [α a; a −1] for them, where a = s (λ + offset).</summary>
    public static void SolveMixed(double alpha, double s, double offset, ReadOnlySpan<double> lambda, Span<double> u, Span<double> q)
    {
        fixed (double* lambdaStart = lambda[..q.Length], uStart = u[..q.Length], qStart = q)
        {
            Loop.Run(new SolveMixedBody(alpha, s, offset, lambdaStart, uStart, qStart), q.Length);
        }
    }

    private readonly struct SolveBody(double alpha, double eta, double gamma, double* a, double* rhs, double* x) : ILoopBody
    {
        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i, V sum)
            where V : unmanaged, ILanes<V>
        {
            V symbol = V.Load(a + i);
            (V.Load(rhs + i) / V.MultiplyAdd(V.MultiplyAdd(V.Broadcast(gamma), symbol, V.Broadcast(eta)), symbol, V.Broadcast(alpha))).Store(x + i);
            return sum;
        }
    }

    private readonly struct RateBody(double growth, double stiffness, double* a, double* u, double* b, double* r, double* rate) : ILoopBody
    {
        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i, V sum)
            where V : unmanaged, ILanes<V>
        {
            V symbol = V.Load(a + i), value = V.Load(u + i), p = V.MultiplyAdd(symbol, value, V.Load(b + i));
            V.SubtractProduct(V.MultiplyAdd(V.Broadcast(growth), value, V.Load(r + i)), V.Broadcast(stiffness) * symbol, p).Store(rate + i);
            return sum;
        }
    }

    private readonly struct SquareOfPBody(double* a, double* u, double* b) : ILoopBody
    {
        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i, V sum)
            where V : unmanaged, ILanes<V>
        {
            V p = V.MultiplyAdd(V.Load(a + i), V.Load(u + i), V.Load(b + i));
            return V.MultiplyAdd(p, p, sum);
        }
    }

    private readonly struct CoupleBody(double g0, double g1, double shift, double* a, double* rate, double* term, double* delta, double* result) : ILoopBody
    {
        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i, V sum)
            where V : unmanaged, ILanes<V>
        {
            V shifted = V.SubtractProduct(V.Load(term + i), V.Broadcast(shift), V.Load(delta + i));
            V.MultiplyAdd(V.MultiplyAdd(V.Broadcast(g1), V.Load(a + i), V.Broadcast(g0)), shifted, V.Load(rate + i)).Store(result + i);
            return sum;
        }
    }

    private readonly struct SolveMixedBody(double alpha, double s, double offset, double* lambda, double* u, double* q) : ILoopBody
    {
        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i, V sum)
            where V : unmanaged, ILanes<V>
        {
            V a = V.Broadcast(s) * (V.Load(lambda + i) + V.Broadcast(offset)), second = V.Load(q + i);
            V inverse = V.Broadcast(1) / V.MultiplyAdd(a, a, V.Broadcast(alpha)), first = V.Load(u + i);
            (V.MultiplyAdd(a, second, first) * inverse).Store(u + i);
            (V.SubtractProduct(a * first, V.Broadcast(alpha), second) * inverse).Store(q + i);
            return sum;
        }
    }
}
