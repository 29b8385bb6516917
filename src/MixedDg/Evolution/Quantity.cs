namespace MixedDg.Evolution;

/// <summary>The fields of the mixed method.</summary>
internal enum Quantity
{
    U,

    /// <summary>The paper's q = −√(−a2) (Δ + σ) u.</summary>
    Q,
}
