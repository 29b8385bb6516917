using System.Numerics;
using System.Runtime.CompilerServices;
using MixedDg.Kernels;

namespace MixedDg.Formulas.Lines;

/// <summary>A fused loop in AVX instructions. It takes microseconds to compile, and needs no JIT.</summary>
internal sealed unsafe class MachineLoop : FusedLoop
{
    private readonly CodePages _code;

    private MachineLoop(int count, CodePages code)
        : base(count) => _code = code;

    public static bool IsSupported => Simd.Bits >= 256 && OperatingSystem.IsLinux() && Environment.Is64BitProcess;

    public static bool Takes(Operation operation) => OpcodeOf(operation) is not null;

    /// <summary>Null if the system runs no new code. The values that are <paramref name="kept"/> are stored.</summary>
    public static MachineLoop? Of(Tape.Instruction[] tape, Register[] registers, int[] steps, bool[] kept) =>
        CodePages.Of(new Compiler(tape, registers, steps).Compile(kept)) is { } code
            ? new MachineLoop(steps.Length, code)
            : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(Span<Vector<double>> memory, double[] scalars, int length)
    {
        double sign = -0.0;
        var body = (delegate* unmanaged<void*, double*, double*, int, void>)_code.DangerousGetHandle();
        fixed (void* lines = memory)
        fixed (double* numbers = scalars)
        {
            body(lines, numbers, &sign, length);
        }

        GC.KeepAlive(_code);
    }

    private static AvxOperation? OpcodeOf(Operation operation) =>
        operation switch
        {
            Operation.Add => AvxOperation.Add,
            Operation.Subtract => AvxOperation.Subtract,
            Operation.Multiply => AvxOperation.Multiply,
            Operation.Divide => AvxOperation.Divide,
            Operation.Sqrt => AvxOperation.Sqrt,
            Operation.Negate => AvxOperation.Xor,
            _ => null,
        };

    /// <summary>
    /// Gives the processor's registers to the values. When they run out, the value that is read latest moves to the line
    /// that the interpreter would keep it in.
    /// </summary>
    private sealed class Compiler
    {
        private const int None = -1;
        private const int Never = int.MaxValue;

        private readonly AvxCode _code = new(Simd.Bits);
        private readonly Tape.Instruction[] _tape;
        private readonly Register[] _registers;
        private readonly int[] _steps;

        // For each value: the step that reads it next, and whether it is in a register only.
        private readonly int[] _nextRead;
        private readonly bool[] _isUnsaved;

        // For each of the processor's registers, its value.
        private readonly int[] _held;

        public Compiler(Tape.Instruction[] tape, Register[] registers, int[] steps)
        {
            (_tape, _registers, _steps) = (tape, registers, steps);
            _nextRead = new int[tape.Length];
            _isUnsaved = new bool[tape.Length];
            _held = new int[_code.Registers];
            Array.Fill(_nextRead, Never);
            Array.Fill(_held, None);
        }

        public byte[] Compile(bool[] kept)
        {
            // The reads that follow each step's own, of its two operands.
            int[] later = new int[2 * _steps.Length];
            for (int step = _steps.Length - 1; step >= 0; step--)
            {
                Tape.Instruction instruction = _tape[_steps[step]];
                (later[2 * step], later[(2 * step) + 1]) = (_nextRead[instruction.A], _nextRead[instruction.B]);
                _nextRead[instruction.A] = _nextRead[instruction.B] = step;
            }

            for (int step = 0; step < _steps.Length; step++)
            {
                int value = _steps[step];
                Tape.Instruction instruction = _tape[value];
                AvxOperation operation = OpcodeOf(instruction.Node.Operation)!.Value;
                int a = Fetch(instruction.A);
                int b = operation == AvxOperation.Xor ? FetchSign() : Fetch(instruction.B);
                (_nextRead[instruction.A], _nextRead[instruction.B]) = (later[2 * step], later[(2 * step) + 1]);
                int result = Take(value);
                _code.Apply(operation, result, operation == AvxOperation.Sqrt ? 0 : a, b);
                _isUnsaved[value] = true;
                if (kept[value])
                {
                    Save(result);
                }
            }

            return _code.Finish();
        }

        private int Fetch(int value)
        {
            int register = Array.IndexOf(_held, value);
            if (register >= 0)
            {
                return register;
            }

            register = Take(value);
            if (_registers[value].IsLine)
            {
                _code.Move(AvxOperation.Load, register, Pointer.First, OffsetOf(value));
            }
            else
            {
                _code.Broadcast(register, Pointer.Second, value * sizeof(double));
            }

            return register;
        }

        private int FetchSign()
        {
            int register = Take(None);
            _code.Broadcast(register, Pointer.Third, 0);
            return register;
        }

        private int Take(int value)
        {
            int chosen = 0;
            for (int register = 1; register < _held.Length; register++)
            {
                chosen = NextReadIn(register) > NextReadIn(chosen) ? register : chosen;
            }

            if (NextReadIn(chosen) != Never && _isUnsaved[_held[chosen]])
            {
                Save(chosen);
            }

            _held[chosen] = value;
            return chosen;
        }

        private int NextReadIn(int register) => _held[register] == None ? Never : _nextRead[_held[register]];

        private void Save(int register)
        {
            _code.Move(AvxOperation.Store, register, Pointer.First, OffsetOf(_held[register]));
            _isUnsaved[_held[register]] = false;
        }

        private int OffsetOf(int value) => checked(_registers[value].Offset * Vector<byte>.Count);
    }
}
