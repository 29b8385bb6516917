namespace MixedDg.Kernels.Transforms;

/// <summary>
/// What a transform does to the values at the points. It applies the polynomial, and keeps its derivative in the slopes
/// if there are any. Without a polynomial it multiplies by those slopes.
/// </summary>
/// <param name="Polynomial">Of the values.</param>
/// <param name="Slopes">One for each point, in the transform's own order, for whole panels of lines.</param>
internal readonly record struct PointMap(PointPolynomial? Polynomial, Field? Slopes = null);
