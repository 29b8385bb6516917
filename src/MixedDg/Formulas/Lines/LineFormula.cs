using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MixedDg.Kernels;

namespace MixedDg.Formulas.Lines;

/// <summary>
/// Evaluates a formula in SIMD lanes along lines on which one variable changes. What depends only on that variable and
/// t is computed once for all lines, and what is constant along a line once per line. Not for use by several threads.
/// </summary>
internal sealed class LineFormula
{
    private readonly Tape.Instruction[] _tape;
    private readonly Variable _along;
    private readonly int _capacity;
    private readonly double[] _scalars;
    private readonly Register[] _registers;
    private readonly Field _memory;
    private readonly int[] _bindOrder;
    private readonly int[] _lineOrder;
    private readonly double[] _positions;
    private FusedLoop?[]? _loops;
    private long _work;
    private double _boundTime;
    private int _length;

    public LineFormula(Formula formula, Variable along, int capacity)
    {
        _along = along;
        _capacity = capacity;
        _tape = formula.Tape.Instructions;
        _positions = new double[capacity];
        _scalars = new double[_tape.Length];
        _registers = new Register[_tape.Length];
        List<int> once = [];
        List<int> perLine = [];
        List<int> perPoint = [];
        for (int i = 0; i < _tape.Length; i++)
        {
            (
                IsBound(i) ? once
                : IsLine(i) ? perPoint
                : perLine
            ).Add(i);
        }

        perLine.AddRange(perPoint);
        _bindOrder = once.ToArray();
        _lineOrder = perLine.ToArray();
        _memory = new Field(checked(AssignRegisters() * Vector<double>.Count));
    }

    /// <summary>Sets the values of the line's variable, and the time, for the evaluations that follow.</summary>
    public void Bind(ReadOnlySpan<double> values, double time)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(values.Length, _capacity);
        _length = values.Length;
        _boundTime = time;
        values.CopyTo(_positions);
        Run(_bindOrder, null, default, values);
    }

    /// <summary>
    /// Evaluates one line. The point gives the other variables but t; <paramref name="random"/> is per point, or empty
    /// if unused.
    /// </summary>
    public void Evaluate(in Point point, ReadOnlySpan<double> random, Span<double> result)
    {
        if (_loops is null && (_work += (long)_length * _lineOrder.Length) > FusedLoop.WorkBeforeCompiling)
        {
            Compile();
        }

        Run(_lineOrder, _loops, point, random);
        if (!_registers[^1].IsLine)
        {
            result[.._length].Fill(_scalars[^1]);
        }

        if (!CopyFinite(_registers[^1].IsLine ? Lanes(_registers[^1]) : result, result[.._length]))
        {
            Rescue(point, random, result);
        }
    }

    /// <summary>
    /// Makes later evaluations faster, where code can be generated. Their results stay the same.
    /// </summary>
    public void Compile() => _loops = FusedLoop.Compile(_tape, _registers, _lineOrder, [_tape.Length - 1]);

    // Whole registers of the widest kind.
    private static int VectorsFor(int count) =>
        (count + Simd.MostLanes - 1) / Simd.MostLanes * (Simd.MostLanes / Vector<double>.Count);

    // Copies values, and returns whether they are finite: 0·a is 0 only for a finite a.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool CopyFinite(ReadOnlySpan<double> values, Span<double> result)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(result);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(values)[..to.Length];
        Vector<double> flags = Vector<double>.Zero;
        for (int i = 0; i < to.Length; i++)
        {
            flags |= (to[i] = from[i]) * Vector<double>.Zero;
        }

        bool isFinite = flags == Vector<double>.Zero;
        for (int i = to.Length * Vector<double>.Count; i < result.Length; i++)
        {
            isFinite &= double.IsFinite(result[i] = values[i]);
        }

        return isFinite;
    }

    private void Rescue(Point point, ReadOnlySpan<double> random, Span<double> result)
    {
        point[Variable.T] = _boundTime;
        for (int i = 0; i < _length; i++)
        {
            if (!double.IsFinite(result[i]))
            {
                point[_along] = _positions[i];
                point[Variable.Random] = random.IsEmpty ? 0 : random[i];
                result[i] = CarefulValue.InRange(_tape, point);
            }
        }
    }

    private bool IsLine(int i) => _tape[i].Node.DependsOn(_along) || _tape[i].Node.DependsOn(Variable.Random);

    private bool IsBound(int i) =>
        (_tape[i].Node.Variables & ~(Formula.MaskOf(_along) | Formula.MaskOf(Variable.T))) == 0;

    private Span<double> Lanes(Register register) =>
        _memory.Slice(register.Offset * Vector<double>.Count, VectorsFor(_length) * Vector<double>.Count);

    // A line's register is reused after its last reader, unless Bind fills it for Evaluate to read.
    private int AssignRegisters()
    {
        int[] order = [.. _bindOrder, .. _lineOrder];
        int[] lastReader = new int[_tape.Length];
        foreach (int i in order)
        {
            lastReader[_tape[i].A] = lastReader[_tape[i].B] = lastReader[_tape[i].C] = i;
        }

        List<int> free = [];
        int size = 0;
        foreach (int i in order)
        {
            foreach (int operand in (ReadOnlySpan<int>)[_tape[i].A, _tape[i].B, _tape[i].C])
            {
                if (
                    operand != i
                    && lastReader[operand] == i
                    && _registers[operand].IsLine
                    && IsBound(operand) == IsBound(i)
                )
                {
                    free.Add(_registers[operand].Offset);
                    lastReader[operand] = -1;
                }
            }

            if (IsLine(i) && free.Count > 0)
            {
                _registers[i] = new Register(free[^1], true);
                free.RemoveAt(free.Count - 1);
            }
            else
            {
                _registers[i] = new Register(size, IsLine(i));
                size = checked(size + (IsLine(i) ? VectorsFor(_capacity) : 1));
            }
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(int[] order, FusedLoop?[]? fused, Point point, ReadOnlySpan<double> input)
    {
        point[Variable.T] = _boundTime;
        Span<Vector<double>> memory = MemoryMarshal.Cast<double, Vector<double>>(_memory.Span);
        for (int position = 0; position < order.Length; position++)
        {
            int i = order[position];
            Tape.Instruction step = _tape[i];
            if (_length > 0 && fused?[position] is { } loop)
            {
                loop.Run(memory, _scalars, _length);
                position += loop.Count - 1;
            }
            else if (!_registers[i].IsLine)
            {
                _scalars[i] = step.Evaluate(_scalars, point);
                memory[_registers[i].Offset] = new Vector<double>(_scalars[i]);
            }
            else if (step.Node.Operation != Operation.Variable)
            {
                Span<Vector<double>> result = memory.Slice(_registers[i].Offset, VectorsFor(_length));
                LineArithmetic.Apply(
                    step.Node,
                    new LineOperands(memory, _registers[step.A], _registers[step.B], _registers[step.C]),
                    result
                );
            }
            else if (_length > 0)
            {
                // The spare lanes repeat the last point, so that they take no slow path that the line does not.
                Span<double> lanes = Lanes(_registers[i]);
                input[.._length].CopyTo(lanes);
                lanes[_length..].Fill(input[_length - 1]);
            }
        }
    }
}
