using CsCheck;

namespace MixedDg.Tests;

internal static class SeededProperties
{
    /// <summary>Checks a property on the same cases every time; CsCheck's own seed fixes only the first.</summary>
    public static void Check<T>(this Gen<T> generator, int count, Action<T> property)
    {
        PCG random = PCG.Parse("0000000000a1");
        for (int i = 0; i < count; i++)
        {
            property(generator.Generate(random, null, out _));
        }
    }
}
