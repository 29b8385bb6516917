namespace MixedDg.Kernels;

/// <summary>A SIMD register of doubles. Kernels are written once against it, and compiled for each width.</summary>
internal unsafe interface ILanes<V>
    where V : unmanaged, ILanes<V>
{
    static abstract V operator +(V left, V right);

    static abstract V operator -(V left, V right);

    static abstract V operator *(V left, V right);

    static abstract V operator /(V left, V right);

    static abstract V Broadcast(double value);

    static abstract V Load(double* source);

    /// <summary>left · right + addend, fused where the processor can.</summary>
    static abstract V MultiplyAdd(V left, V right, V addend);

    /// <summary>minuend − left · right.</summary>
    static abstract V SubtractProduct(V minuend, V left, V right);

    /// <summary>Transposes a square of lanes × lanes doubles, whose rows lie where the two maps say.</summary>
    static abstract void Transpose<TFrom, TTo>(TFrom from, TTo to)
        where TFrom : struct, IRows
        where TTo : struct, IRows;

    void Store(double* destination);

    double Sum();
}

/// <summary>The addresses of a small matrix's rows.</summary>
internal unsafe interface IRows
{
    double* Row(int index);
}
