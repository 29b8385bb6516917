using System.Numerics;
using System.Runtime.CompilerServices;
using MixedDg.Kernels;
using MixedDg.Solvers;
using MixedDg.Systems;
using Lanes = System.Numerics.Vector<double>;

namespace MixedDg.Evolution;

/// <summary>Takes the steps of an <see cref="ExponentialTableau"/>.</summary>
internal sealed class ExponentialScheme : ITimeScheme
{
    // The exact response to the parabola through F in the middle, at the end and at the start of a step.
    private static readonly ExponentialTableau.Stage Simpson = new(
        1,
        [
            [0, 0, 1],
            [4, -1, -3],
            [-8, 4, 4],
        ]
    );

    private readonly ExponentialTableau _tableau;
    private readonly StateSpace _states;
    private readonly ISplitForm _form;
    private readonly RecentCache<(double Size, double Shift), Field[][]> _weights;
    private readonly Field[] _remainders;
    private readonly Field _stage;
    private readonly IWaveForm? _waves;
    private readonly Field? _modes;
    private readonly INoiseResponse? _noise;
    private readonly ProductSum _sum = new();
    private Field? _earlierRemainder;
    private (double Time, double Shift) _start;
    private (double Time, double Shift) _earlierStart;

    // The state whose F the second of the remainders holds.
    private (double Time, double Shift, double Norm)? _end;

    /// <summary>Adaptive steps use two sizes in turn, and keep the weights of both.</summary>
    public ExponentialScheme(ExponentialTableau tableau, IDiscreteSystem system, bool isAdaptive)
    {
        _tableau = tableau;
        _states = system.States;
        _form = system.Split;
        _weights = new(isAdaptive ? 2 : 1, Weigh);
        _waves = _form as IWaveForm;
        _stage = new Field(_waves?.Length ?? _states.Length);
        _modes = _waves is null ? null : new Field(_stage.Length);
        _noise =
            system.Rates?.Noise is not { } noise ? null
            : _waves is null ? new DecayResponse(noise, _form, _states)
            : new WaveResponse(noise, _waves, _states);
        _remainders = Array.ConvertAll(tableau.Stages, _ => new Field(_stage.Length));
        _earlierRemainder = isAdaptive ? new Field(_stage.Length) : null;
    }

    public int Order => _tableau.Order;

    // An oscillator's weight also has a part that multiplies the other half of a vector.
    private int FieldsPerWeight => _waves is null ? 1 : 2;

    /// <summary>
    /// φ0 to φ3, where φ0 = e^z and φₙ₊₁ = (φₙ − 1/n!)/z. Near 0 the recurrence runs down from the series of φ3.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void Phi(Lanes z, Span<Lanes> phi)
    {
        // Subnormal weights would be slow.
        Vector<long> hasDied = Vector.LessThan(z, new Lanes(-200));
        phi[0] =
            hasDied == Vector<long>.AllBitsSet
                ? Lanes.Zero
                : Vector.ConditionalSelect(hasDied, Lanes.Zero, Vector.Exp(Vector.MaxNative(z, new Lanes(-200))));
        Lanes inverse = Lanes.One / z;
        phi[1] = (phi[0] - Lanes.One) * inverse;
        phi[2] = (phi[1] - Lanes.One) * inverse;
        phi[3] = (phi[2] - new Lanes(0.5)) * inverse;
        Vector<long> isSmall = Vector.LessThan(Vector.Abs(z), Lanes.One);
        if (isSmall == Vector<long>.Zero)
        {
            return;
        }

        Lanes series = Lanes.One;
        for (int n = 20; n > 0; n--)
        {
            // From n = 3 on, the series over n! is φₙ.
            if (n <= 3)
            {
                phi[n] = Vector.ConditionalSelect(isSmall, series / (n == 3 ? 6 : n), phi[n]);
            }

            series = Lanes.One + (series * (z * (1.0 / n)));
        }

        phi[0] = Vector.ConditionalSelect(isSmall, series, phi[0]);
    }

    public double Advance(Field u, double norm, TimeStep step, Field next, Estimate? estimate)
    {
        double shift = _form.ChooseShift(u, step);
        _noise?.Draw(u, step, shift);
        _waves?.ToModes(u, _modes!);
        u = _modes ?? u;
        Field[][] weights = _weights[(step.Size, shift)];
        ExponentialTableau.Stage[] stages = _tableau.Stages;
        FindFirstRemainder(u, norm, step.From, shift, isRepeat: estimate is not null);
        for (int index = 0; index < stages.Length - 1; index++)
        {
            Combine(stages[index], weights[index], u, _stage);
            _noise?.AddTo(_stage, stages[index].Node);
            _states.Changed(_stage);
            _form.FindRemainder(_stage, step.At(stages[index].Node), shift, _remainders[index + 1]);
        }

        double square = Combine(stages[^1], weights[^1], u, _waves is null ? next : _stage);
        _noise?.AddTo(_waves is null ? next : _stage, 1);
        _waves?.FromModes(_stage, next);
        return _waves is null && _noise is null ? square : Vectors.Dot(next.Span, next.Span);
    }

    /// <summary>
    /// After a step's two halves, writes the difference between their result and Simpson's rule on the F of their
    /// states. The next step starts from the last of those. Returns false if the halves were split differently.
    /// </summary>
    public bool TryFindDefect(Field u, TimeStep step, Field next, double norm, Field defect)
    {
        double shift = _form.ChooseShift(next, step.SecondHalf);
        if (_waves is not null || _noise is not null || shift != _start.Shift || shift != _earlierStart.Shift)
        {
            return false;
        }

        Field[] weights = _weights[(step.Size, shift)][^1];
        _form.FindRemainder(next, step.To, shift, _remainders[1]);
        _end = (step.To, shift, norm);
        (_remainders[2], _earlierRemainder) = (_earlierRemainder!, _remainders[2]);
        Combine(Simpson, weights, u, defect);
        (_remainders[2], _earlierRemainder) = (_earlierRemainder, _remainders[2]);
        Vectors.Add(-1, next.Span, defect.Span);
        return true;
    }

    // A step that is taken for an estimate follows its two halves, and starts as the first of them did.
    private void FindFirstRemainder(Field u, double norm, double time, double shift, bool isRepeat)
    {
        if (_earlierRemainder is not null)
        {
            (_remainders[0], _earlierRemainder) = (_earlierRemainder, _remainders[0]);
            (_start, _earlierStart) = (_earlierStart, _start);
        }

        if (_end == (time, shift, norm))
        {
            (_remainders[0], _remainders[1]) = (_remainders[1], _remainders[0]);
        }
        else if (!isRepeat || _earlierRemainder is null || _start != (time, shift))
        {
            _form.FindRemainder(u, time, shift, _remainders[0]);
        }

        (_start, _end) = ((time, shift), null);
    }

    // Returns this rank's part of the result's squared norm.
    private double Combine(ExponentialTableau.Stage stage, Field[] weights, Field u, Field result)
    {
        int halves = FieldsPerWeight;
        int length = result.Length / halves;
        double square = 0;
        for (int start = 0; start < result.Length; start += length)
        {
            _sum.Clear();
            for (int half = 0; half < halves; half++)
            {
                int from = (start + (half * length)) % result.Length;
                _sum.Add(1, u, from).Times(weights[half], start);
                for (int k = 0; k < stage.Rows.Length; k++)
                {
                    for (int j = 0; j < stage.Rows[k].Length; j++)
                    {
                        _sum.Add(stage.Rows[k][j], _remainders[j], from);
                    }

                    _sum.Times(weights[(halves * (k + 1)) + half], start);
                }
            }

            square += _sum.Write(result, start, length);
        }

        return square;
    }

    // For each stage e^z, and Δt φₖ(z) as far as needed. Stages at one node share theirs.
    private Field[][] Weigh((double Size, double Shift) key, Field[][]? spare)
    {
        ExponentialTableau.Stage[] stages = _tableau.Stages;
        Field[][] weights = spare ?? new Field[stages.Length][];
        _form.FindRates(key.Shift, _stage);
        for (int index = stages.Length - 1; index >= 0; index--)
        {
            ExponentialTableau.Stage stage = stages[index];
            if (
                index + 1 < stages.Length
                && stages[index + 1].Node == stage.Node
                && weights[index + 1].Length > FieldsPerWeight * stage.Rows.Length
            )
            {
                weights[index] = weights[index + 1];
            }
            else
            {
                Tabulate(stage.Node, key.Size, weights[index] ??= new Field[FieldsPerWeight * (stage.Rows.Length + 1)]);
            }
        }

        return weights;
    }

    private void Tabulate(double node, double size, Field[] weights)
    {
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] ??= new Field(_stage.Length);
        }

        if (_waves is not null)
        {
            WaveWeights.Tabulate(_stage, node * size, size, weights);
            return;
        }

        var table = new PhiTable(_stage, node, size, weights);
        Team.For(ref table, _stage.Length / Lanes.Count, 20L * _stage.Length);
    }

    // An item is one register.
    private readonly unsafe struct PhiTable(Field rates, double node, double size, Field[] weights) : IJob
    {
        [MethodImpl(Simd.Hot)]
        public void Run(int start, int end)
        {
            Span<Lanes> phi = stackalloc Lanes[4];
            for (int i = start * Lanes.Count; i < end * Lanes.Count; i += Lanes.Count)
            {
                Phi(node * size * Vector.Load(rates.Pointer + i), phi);
                for (int k = 0; k < weights.Length; k++)
                {
                    (k == 0 ? phi[0] : size * phi[k]).Store(weights[k].Pointer + i);
                }
            }
        }
    }
}
