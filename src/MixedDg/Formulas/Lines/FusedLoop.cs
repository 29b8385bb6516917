using System.Numerics;
using System.Runtime.CompilerServices;

namespace MixedDg.Formulas.Lines;

/// <summary>
/// Consecutive arithmetic instructions on lines, compiled into one loop that keeps their values
/// in registers. It does the same operations as the interpreter, so the results agree bit for bit.
/// </summary>
internal abstract class FusedLoop(int count)
{
    /// <summary>Compiling takes about as long as interpreting this many operations.</summary>
    public static long WorkBeforeCompiling => MachineLoop.IsSupported ? 200_000 : 20_000_000;

    /// <summary>The instructions that the loop stands for.</summary>
    public int Count { get; } = count;

    /// <summary>The loops for instructions in this order, each at the position of its first one; none where no
    /// code can be generated. The values of the roots are stored.</summary>
    public static FusedLoop?[] Compile(Tape.Instruction[] tape, Register[] registers, int[] order, int[] roots)
    {
        var loops = new FusedLoop?[order.Length];
        bool isMachine = MachineLoop.IsSupported;
        int longest = isMachine ? order.Length : JitLoop.Longest;
        bool Fits(int i) =>
            registers[i].IsLine
            && (isMachine ? MachineLoop.Takes(tape[i].Node.Operation) : JitLoop.Takes(tape[i].Node.Operation));
        for (int first = 0, end; first < order.Length; first = Math.Max(end, first + 1))
        {
            end = first;
            while (end < order.Length && end - first < longest && Fits(order[end]))
            {
                end++;
            }

            int[] steps = order[first..end];
            if (isMachine && steps.Length > 0)
            {
                loops[first] = MachineLoop.Of(tape, registers, steps, ReadElsewhere(tape, steps, roots));
            }
            else if (RuntimeFeature.IsDynamicCodeSupported && steps.Length > 1)
            {
                loops[first] = new JitLoop(tape, registers, steps, ReadElsewhere(tape, steps, roots));
            }
        }

        return loops;
    }

    /// <summary>
    /// Every line must have room for a whole number of the widest registers, and the length is not 0.
    /// </summary>
    public abstract void Run(Span<Vector<double>> memory, double[] scalars, int length);

    private static bool[] ReadElsewhere(Tape.Instruction[] tape, int[] steps, int[] roots)
    {
        bool[] inside = new bool[tape.Length];
        bool[] read = new bool[tape.Length];
        Array.ForEach(steps, i => inside[i] = true);
        for (int i = 0; i < tape.Length; i++)
        {
            if (!inside[i])
            {
                read[tape[i].A] = read[tape[i].B] = read[tape[i].C] = true;
            }
        }

        Array.ForEach(roots, root => read[root] = true);
        return read;
    }
}
