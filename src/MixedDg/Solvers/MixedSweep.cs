using MixedDg.Kernels;
using MixedDg.Parallel;

namespace MixedDg.Solvers;

/// <summary>
/// One pass over the eigenbasis that solves the diagonalised mixed system [α, sΛ; sΛ, −1] (u, q) = (rhs, 0) − wall sources,
/// row by row in the cache, and takes the wall traces of the result.
/// </summary>
internal sealed class MixedSweep(EigenRepresentation space, WallPorts ports)
{
    private readonly Field _u = new(space.Box.X.Count);
    private readonly Field _q = new(space.Box.X.Count);

    /// <summary>Uses the sources on one mask of axes, and gives the traces on another, with zeros elsewhere. Fields that are not needed are null.</summary>
    public void Run(StepMatrix matrix, Field? rhs, int sourceAxes, Field? sources, int traceAxes, Field? traces, Field? solution)
    {
        Box box = space.Box;
        ReadOnlySpan<double> values = space.Bases[0].Values.Span[box.X.Start..];
        Span<double> q = _q.Span;
        traces?.Span.Clear();
        for (int row = 0, width = box.X.Count; row < box.Rows; row++)
        {
            Span<double> u = solution is null ? _u.Span : solution.Slice(row * width, width);
            q.Clear();
            if (rhs is null)
            {
                u.Clear();
            }
            else
            {
                rhs.Slice(row * width, width).CopyTo(u);
            }

            for (Channel channel = 0; sources is not null && channel <= Channel.ValueOfU; channel++)
            {
                ports.Inject(sourceAxes, channel, row, -1, sources.Span, channel == Channel.ValueOfQ ? q : u);
            }

            DiagonalLoops.SolveMixed(matrix.Alpha, Math.Sqrt(matrix.Gamma), space.RowSymbol(row), values, u, q);
            for (Channel channel = 0; traces is not null && channel <= Channel.ValueOfU; channel++)
            {
                ports.Trace(traceAxes, channel, row, channel == Channel.ValueOfQ ? q : u, traces.Span);
            }
        }

        if (traces is not null)
        {
            space.Communicator.AllReduce(traces.Span, Reduction.Sum);
        }
    }
}
