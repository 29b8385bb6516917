using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using MixedDg.Kernels;

namespace MixedDg.Formulas.Lines;

/// <summary>A fused loop that the runtime compiles, for any processor.</summary>
internal sealed class JitLoop : FusedLoop
{
    /// <summary>The JIT gives registers to a limited number of variables.</summary>
    public const int Longest = 200;

    private readonly Body _body;

    /// <summary>The values of the instructions that are <paramref name="kept"/> are stored.</summary>
    public JitLoop(Tape.Instruction[] tape, Register[] registers, int[] steps, bool[] kept)
        : base(steps.Length)
    {
        Type lanes = Simd.Bits switch
        {
            512 => typeof(Vector512<double>),
            256 => typeof(Vector256<double>),
            _ => typeof(Vector128<double>),
        };
        MethodInfo broadcast = (
            Simd.Bits switch
            {
                512 => typeof(Vector512),
                256 => typeof(Vector256),
                _ => typeof(Vector128),
            }
        ).GetMethod("Create", [typeof(double)])!;
        var method = new DynamicMethod(
            nameof(JitLoop),
            null,
            [typeof(double).MakeByRefType(), typeof(double).MakeByRefType(), typeof(int)],
            typeof(JitLoop)
        );
        ILGenerator code = method.GetILGenerator();
        var values = new LocalBuilder?[tape.Length];
        void Address(int argument, int bytes)
        {
            code.Emit(argument == 0 ? OpCodes.Ldarg_0 : OpCodes.Ldarg_1);
            code.Emit(OpCodes.Ldc_I4, bytes);
            code.Emit(OpCodes.Add);
        }

        void Push(int operand)
        {
            if (values[operand] is { } local)
            {
                code.Emit(OpCodes.Ldloc, local);
            }
            else if (registers[operand].IsLine)
            {
                Address(0, checked(registers[operand].Offset * Vector<byte>.Count));
                code.Emit(OpCodes.Ldobj, lanes);
            }
            else
            {
                Address(1, operand * sizeof(double));
                code.Emit(OpCodes.Ldind_R8);
                code.Emit(OpCodes.Call, broadcast);
            }
        }

        Label start = code.DefineLabel();
        code.MarkLabel(start);
        foreach (int i in steps)
        {
            bool binary = tape[i].Node.Operation != Operation.Negate;
            Push(tape[i].A);
            if (binary)
            {
                Push(tape[i].B);
            }

            code.Emit(
                OpCodes.Call,
                lanes.GetMethod(OperatorOf(tape[i].Node.Operation)!, binary ? [lanes, lanes] : [lanes])!
            );
            code.Emit(OpCodes.Stloc, values[i] = code.DeclareLocal(lanes));
            if (kept[i])
            {
                Address(0, checked(registers[i].Offset * Vector<byte>.Count));
                Push(i);
                code.Emit(OpCodes.Stobj, lanes);
            }
        }

        // Moves along the lines, and counts the length down.
        Address(0, Simd.Bits / 8);
        code.Emit(OpCodes.Starg_S, (byte)0);
        code.Emit(OpCodes.Ldarg_2);
        code.Emit(OpCodes.Ldc_I4, Simd.Bits / 64);
        code.Emit(OpCodes.Sub);
        code.Emit(OpCodes.Dup);
        code.Emit(OpCodes.Starg_S, (byte)2);
        code.Emit(OpCodes.Ldc_I4_0);
        code.Emit(OpCodes.Bgt, start);
        code.Emit(OpCodes.Ret);
        _body = method.CreateDelegate<Body>();
    }

    private delegate void Body(ref double memory, ref double scalars, int length);

    public static bool Takes(Operation operation) => OperatorOf(operation) is not null;

    public override void Run(Span<Vector<double>> memory, double[] scalars, int length) =>
        _body(ref MemoryMarshal.Cast<Vector<double>, double>(memory)[0], ref scalars[0], length);

    private static string? OperatorOf(Operation operation) =>
        operation switch
        {
            Operation.Add => "op_Addition",
            Operation.Subtract => "op_Subtraction",
            Operation.Multiply => "op_Multiply",
            Operation.Divide => "op_Division",
            Operation.Negate => "op_UnaryNegation",
            _ => null,
        };
}
