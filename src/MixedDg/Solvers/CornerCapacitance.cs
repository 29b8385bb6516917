using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// In 2D, the dense Schur complement that is left on one axis's walls when the other's are eliminated. Mirror symmetry
/// splits it into up to four classes, by parity in x and in y, and the ranks share the classes out.
/// </summary>
internal sealed class CornerCapacitance
{
    private readonly EigenRepresentation _space;
    private readonly StepMatrix _matrix;
    private readonly AxisCapacitance _kept;
    private readonly List<(Walls Kept, DenseLu Factors)> _classes = [];
    private readonly Field _unknowns;
    private readonly Field _solved;
    private readonly Field _responses;

    public CornerCapacitance(EigenRepresentation space, StepMatrix matrix, AxisCapacitance eliminated, AxisCapacitance kept)
    {
        (_space, _matrix, _kept) = (space, matrix, kept);
        (_unknowns, _solved) = (new Field(kept.Slots.Count * kept.Slots[0].Port.FaceLength), new Field(kept.Slots.Count * kept.Slots[0].Port.FaceLength));
        _responses = new Field(4 * Math.Max(space.Bases[0].Axis.Length, space.Bases[1].Axis.Length));
        Field? toKept = null, toEliminated = null;
        for (int index = 0, number = 0; index < 4; index++)
        {
            int[] keptSlots = SlotsOf(kept, index / 2), eliminatedSlots = SlotsOf(eliminated, index % 2);
            if (keptSlots.Length > 0 && eliminatedSlots.Length > 0 && number++ % space.Communicator.Size == space.Communicator.Rank)
            {
                var own = new Walls(kept, keptSlots, eliminated.Slots[eliminatedSlots[0]].Port.Support);
                var other = new Walls(eliminated, eliminatedSlots, kept.Slots[keptSlots[0]].Port.Support);
                int room = Math.Max(own.Size * other.Pitch, other.Size * own.Pitch);
                (toKept, toEliminated) = toKept?.Length >= room ? (toKept, toEliminated) : (new Field(room), new Field(room));
                _classes.Add((own, Factor(own, other, toKept!, toEliminated!)));
            }
        }
    }

    /// <summary>Applies the inverse to the kept axis's part of a wall vector, in place.</summary>
    public void Solve(Field vector)
    {
        Span<double> part = _kept.Part(vector);
        int length = _kept.Slots[0].Port.FaceLength;
        _solved.Span.Clear();
        foreach ((Walls walls, DenseLu factors) in _classes)
        {
            for (int i = 0; i < walls.Slots.Length; i++)
            {
                part.Slice((walls.Slots[i] * length) + walls.Faces.Start, walls.Faces.Count).CopyTo(_unknowns.Span[(i * walls.Faces.Count)..]);
            }

            factors.Solve(_unknowns.Span);
            for (int i = 0; i < walls.Slots.Length; i++)
            {
                _unknowns.Slice(i * walls.Faces.Count, walls.Faces.Count).CopyTo(_solved.Span[((walls.Slots[i] * length) + walls.Faces.Start)..]);
            }
        }

        _space.Communicator.AllReduce(_solved.Span, Reduction.Sum);
        _solved.Span.CopyTo(part);
    }

    private static int[] SlotsOf(AxisCapacitance axis, int parity)
    {
        List<int> slots = [];
        for (int slot = 0; slot < axis.Slots.Count; slot++)
        {
            if (axis.Slots[slot].Port.Parity == parity)
            {
                slots.Add(slot);
            }
        }

        return [.. slots];
    }

    private DenseLu Factor(Walls own, Walls other, Field toKept, Field toEliminated)
    {
        // toEliminated is multiplied by the eliminated axis's inverse as it is formed, with toKept as scratch.
        for (int face = 0; face < other.Faces.Count; face++)
        {
            Couple(other, face, own, toKept.Span, own.Pitch);
            for (int row = 0; row < other.Slots.Length; row++)
            {
                Span<double> result = toEliminated.Slice(((row * other.Faces.Count) + face) * own.Pitch, own.Size);
                result.Clear();
                for (int column = 0; column < other.Slots.Length; column++)
                {
                    Vectors.Add(other.Axis.InverseEntry(other.Slots[row], other.Slots[column], other.Faces.Start + face), toKept.Span[(column * own.Pitch)..], result);
                }
            }
        }

        var factors = new DenseLu(own.Size);
        for (int face = 0, count = own.Faces.Count; face < count; face++)
        {
            Couple(own, face, other, toKept.Span[(face * other.Pitch)..], count * other.Pitch);
            for (int entry = 0; entry < own.Slots.Length * own.Slots.Length; entry++)
            {
                (int row, int column) = Math.DivRem(entry, own.Slots.Length);
                factors.Entries[(((row * count) + face) * factors.Pitch) + (column * count) + face] = own.Axis.Entry(own.Slots[row], own.Slots[column], own.Faces.Start + face);
            }
        }

        Gemm.Subtract(own.Size, own.Size, other.Size, toKept.Span, other.Pitch, toEliminated.Span, own.Pitch, factors.Entries, factors.Pitch);
        factors.Factor();
        return factors;
    }

    // The rows, a pitch apart, that give one face index of some walls from the traces on the walls of the other axis.
    // A wall across x at y-mode j meets a wall across y at x-mode i in the single eigenvector (i, j).
    private void Couple(Walls to, int face, Walls from, Span<double> rows, int pitch)
    {
        int count = from.Faces.Count, index = to.Faces.Start + face;
        double s = Math.Sqrt(_matrix.Gamma), offset = _space.Bases[from.Axis.Axis].Values.Span[index] - _space.Sigma;
        _responses.Span.Clear();
        for (int source = 0; source < 2; source++)
        {
            _responses.Slice(3 * source * count, count).Fill(1);
            DiagonalLoops.SolveMixed(
                _matrix.Alpha, s, offset, _space.Bases[to.Axis.Axis].Values.Span[from.Faces.Start..], _responses.Slice(2 * source * count, count), _responses.Slice(((2 * source) + 1) * count, count));
        }

        for (int row = 0; row < to.Slots.Length; row++)
        {
            (Port reader, Channel read) = to.Axis.Slots[to.Slots[row]];
            for (int column = 0; column < from.Slots.Length; column++)
            {
                (Port writer, Channel traced) = from.Axis.Slots[from.Slots[column]];
                (Channel fed, double weight) = writer.Feed(traced, s, _matrix.Gamma);
                int response = (fed == Channel.ValueOfQ ? 2 : 0) + (read == Channel.ValueOfQ ? 1 : 0);
                Vectors.Multiply(
                    weight * writer.Probe(fed).Span[index], reader.Probe(read).Span[from.Faces.Start..], _responses.Span[(response * count)..], rows.Slice((row * pitch) + (column * count), count));
            }
        }
    }

    // The unknowns of one class on one axis's walls, ordered [slot][face].
    private sealed record Walls(AxisCapacitance Axis, int[] Slots, Interval Faces)
    {
        public int Size => Slots.Length * Faces.Count;

        public int Pitch => (((Size + 7) / 8) | 1) * 8;
    }
}
