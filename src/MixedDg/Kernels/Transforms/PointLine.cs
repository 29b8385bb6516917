using System.Runtime.CompilerServices;

namespace MixedDg.Kernels.Transforms;

/// <summary>The values at one point of every cell, between an FFT that gave them and one that takes their images.</summary>
/// <param name="from">In the order of the cells.</param>
/// <param name="to">In the order that the FFT wants.</param>
/// <param name="positions">That order.</param>
/// <param name="isSine">Whether the second half has the opposite sign, on both sides.</param>
internal readonly unsafe struct PointLine<V>(Complex<V>* from, Complex<V>* to, int[] positions, bool isSine)
    where V : unmanaged, ILanes<V>
{
    /// <summary>Idle lanes stay 0, because a complex transform mixes each with a line in use.</summary>
    /// <param name="polynomial">Of the values.</param>
    /// <param name="used">1 in the lanes that are in use, and else 0.</param>
    /// <param name="slopes">Gets the polynomial's derivative, unless it is null.</param>
    [MethodImpl(Simd.Hot)]
    public void Apply(PointPolynomial polynomial, in Complex<V> used, Complex<V>* slopes)
    {
        double* first = polynomial.Coefficients.Pointer;
        double* top = first + polynomial.Coefficients.Length - 1;
        V shift = V.Broadcast(-polynomial.Origin);
        V sign = V.Broadcast(1);
        Complex<V> weight = used;
        Complex<V>* values = from;
        Complex<V>* images = to;
        int[] places = positions;
        for (int index = 0, odd = isSine ? (places.Length + 1) / 2 : -1; index < places.Length; index++)
        {
            if (index == odd)
            {
                sign = V.Broadcast(-1);
                weight = weight.Times(sign);
            }

            V one = V.MultiplyAdd(values[index].Real, sign, shift);
            V other = V.MultiplyAdd(values[index].Imaginary, sign, shift);
            V ofOne = V.Broadcast(*top);
            V ofOther = ofOne;
            V slopeOfOne = default;
            V slopeOfOther = default;
            for (double* coefficient = top - 1; coefficient >= first; coefficient--)
            {
                if (slopes is not null)
                {
                    slopeOfOne = V.MultiplyAdd(slopeOfOne, one, ofOne);
                    slopeOfOther = V.MultiplyAdd(slopeOfOther, other, ofOther);
                }

                ofOne = V.MultiplyAdd(ofOne, one, V.Broadcast(*coefficient));
                ofOther = V.MultiplyAdd(ofOther, other, V.Broadcast(*coefficient));
            }

            new Complex<V>(ofOne * weight.Real, ofOther * weight.Imaginary).Store(images + places[index]);
            if (slopes is not null)
            {
                new Complex<V>(slopeOfOne * used.Real, slopeOfOther * used.Imaginary).Store(slopes + index);
            }
        }
    }

    /// <summary>By slopes that <see cref="Apply"/> has kept. The two changes of sign cancel.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(Complex<V>* slopes)
    {
        Complex<V>* value = from;
        Complex<V>* images = to;
        foreach (int place in positions)
        {
            new Complex<V>(value->Real * slopes->Real, value->Imaginary * slopes->Imaginary).Store(images + place);
            value++;
            slopes++;
        }
    }
}
