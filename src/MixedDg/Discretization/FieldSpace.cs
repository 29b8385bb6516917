namespace MixedDg.Discretization;

/// <summary>What gives a stored field its meaning: the degree, and the global nodes of each axis.</summary>
internal sealed record FieldSpace(int Degree, double[][] Nodes)
{
    public long Unknowns
    {
        get
        {
            long count = 1;
            foreach (double[] nodes in Nodes)
            {
                count = checked(count * (nodes.Length - 1) * (Degree + 1));
            }

            return count;
        }
    }

    public static FieldSpace Of(Block block)
    {
        double[][] nodes = new double[block.Dimension][];
        for (int axis = 0; axis < nodes.Length; axis++)
        {
            nodes[axis] = block.Nodes(axis).ToArray();
        }

        return new FieldSpace(block.Degree, nodes);
    }
}
