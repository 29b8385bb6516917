namespace MixedDg.Kernels;

/// <summary>The eigenvector transform of an axis that has no FFT.</summary>
internal static class DenseTransform
{
    /// <summary>The eigenvectors are the rows of <paramref name="vectors"/>, ordered [cell][mode].</summary>
    public static LineTransform Create(Field vectors, int cells, int modes, bool modeMajor)
    {
        int length = cells * modes;
        int[] slots = new int[length];
        for (int i = 0; i < length; i++)
        {
            slots[i] = modeMajor ? (i % cells * modes) + (i / cells) : i;
        }

        return Simd.Bits switch
        {
            512 => new Kernel<Lanes512>(vectors, slots),
            256 => new Kernel<Lanes256>(vectors, slots),
            _ => new Kernel<Lanes128>(vectors, slots),
        };
    }

    private sealed unsafe class Kernel<V> : BatchedLineTransform<V>
        where V : unmanaged, ILanes<V>
    {
        private readonly Field _vectors;
        private readonly Field _transposed;
        private readonly Field _input;
        private readonly Field _output;
        private readonly int[] _cellSlots;
        private readonly int[] _inOrder;

        public Kernel(Field vectors, int[] slots)
            : base(slots.Length)
        {
            (_vectors, _cellSlots, _inOrder) = (vectors, slots, new int[Length]);
            (_transposed, _input, _output) = (new Field(vectors.Length), new Field(Length * Lanes), new Field((Length + 5) * Lanes));
            for (int i = 0; i < Length; i++)
            {
                _inOrder[i] = i;
                for (int j = 0; j < Length; j++)
                {
                    _transposed.Pointer[(j * Length) + i] = vectors.Pointer[(i * Length) + j];
                }
            }
        }

        protected override void Transform(bool forward, LineBatch<V> source, LineBatch<V> destination)
        {
            source.Gather(forward ? _cellSlots : _inOrder, _input.Pointer);
            Gemm.MultiplyPanel(Length, Length, (forward ? _vectors : _transposed).Pointer, Length, (Complex<V>*)_input.Pointer, (Complex<V>*)_output.Pointer);
            destination.Scatter(forward ? _inOrder : _cellSlots, _output.Pointer);
        }
    }
}
