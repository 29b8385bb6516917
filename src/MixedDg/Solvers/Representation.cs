using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// The orthonormal basis in which a run keeps its vectors, with A = B − σ and P in that basis.
/// Dot products there are L2 products, so schemes and solvers need not know which basis it is.
/// </summary>
internal abstract class Representation(Block block, ICommunicator communicator)
{
    public Block Block => block;

    public ICommunicator Communicator => communicator;

    /// <summary>This rank's share of a vector.</summary>
    public abstract int Length { get; }

    /// <summary>A whole number that is the same for two runs only if their bases are, on any ranks.</summary>
    public abstract double Fingerprint { get; }

    /// <summary>A's entries, if it is diagonal in this basis.</summary>
    public virtual Field? Diagonal => null;

    public Field NewField() => new(Length);

    public abstract void FromCells(Field cells, Field result);

    public abstract void ToCells(Field vector, Field cells);

    /// <summary>result = A u, or Aᵀ u. The two fields must differ.</summary>
    public abstract void Apply(Field u, Field result, bool transposed);

    /// <summary>result += weight · P u.</summary>
    public abstract void AddPenalty(double weight, Field u, Field result);

    /// <summary>This rank's part of (Pu, u). Collective.</summary>
    public abstract double PenaltyForm(Field u);

    /// <summary>This rank's part of ∫u.</summary>
    public abstract double Mass(Field u);
}
