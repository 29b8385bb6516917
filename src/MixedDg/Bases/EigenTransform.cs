using MixedDg.Discretization;
using MixedDg.Kernels;
using MixedDg.Kernels.Transforms;
using MixedDg.Parallel;

namespace MixedDg.Bases;

/// <summary>
/// The distributed change from cells to the tensor product of the axes' eigenvectors. Before each axis's turn the ranks
/// exchange rows, as <see cref="EigenLayout"/> says, so that they hold whole lines along it. Panels do not meet in y or
/// z, so some are transformed while others travel.
/// </summary>
internal sealed class EigenTransform
{
    private readonly IReadOnlyList<AxisBasis> _bases;
    private readonly ICommunicator _communicator;
    private readonly EigenLayout _layout;
    private readonly LineTransform[] _lines;
    private readonly (Transposition Move, Field Rows)? _wholeRows;
    private readonly int _rows;
    private readonly Stage[] _stages;
    private LineTransform[]? _nodal;

    /// <summary>Collective. The routes are by default those of <see cref="EigenLayout.Route"/>.</summary>
    public EigenTransform(
        IReadOnlyList<AxisBasis> bases,
        ProcessGrid grid,
        ICommunicator communicator,
        Routing[]? routes = null
    )
    {
        _bases = bases;
        _communicator = communicator;
        _lines = new LineTransform[bases.Count];
        var axes = new AxisOperator[bases.Count];
        for (int axis = 0; axis < bases.Count; axis++)
        {
            axes[axis] = bases[axis].Axis;
            _lines[axis] = bases[axis].CreateTransform(modeMajor: axis == 0, isForOneLine: bases.Count == 1);
        }

        _layout = new EigenLayout(axes, grid);
        _rows = _layout.Rows(communicator.Rank);
        Block = _layout.Block(communicator.Rank);
        if (grid.Count(0) > 1)
        {
            var move = new Transposition(
                communicator,
                other => _layout.ByModes(other, wholeRows: false),
                other => _layout.ByModes(other, wholeRows: true)
            );
            _wholeRows = (move, new Field(checked(_rows * axes[0].Length)));
        }

        routes ??= communicator.Size > 1 ? AgreeOnRoutes() : [Routing.Plain, Routing.Plain];
        _stages = new Stage[bases.Count - 1];
        for (int stage = _stages.Length - 1; stage >= 0; stage--)
        {
            _stages[stage] = PlanStage(stage, routes[stage]);
        }
    }

    public EigenBlock Block { get; }

    public void Forward(Field cells, Field eigen)
    {
        _wholeRows?.Move.Apply(true, cells, _wholeRows.Value.Rows);
        _lines[0].AlongRows(true, _wholeRows?.Rows ?? cells, Panels(eigen), _rows);
        ForwardAcross(_lines, eigen);
    }

    public void Backward(Field eigen, Field cells)
    {
        BackwardAcross(_lines, eigen);
        _lines[0].AlongRows(false, _wholeRows?.Rows ?? cells, Panels(eigen), _rows);
        _wholeRows?.Move.Apply(false, _wholeRows.Value.Rows, cells);
    }

    /// <summary>Whether <see cref="Project"/> serves a rule of so many Gauss points along each axis of a cell.</summary>
    public bool ReachesPoints(int points) => _bases.All(basis => basis.Axis.HasFft && basis.Axis.Modes == points);

    /// <summary>Room for a <see cref="PointMap"/>'s slopes.</summary>
    public Field NewSlopes() => new(checked(Panel.Count(_rows) * Panel.Width * _bases[0].Axis.Length));

    /// <summary>The projection of a map of u's values, without the way over the cells. The two fields must differ.</summary>
    public void Project(PointMap map, Field u, Field result)
    {
        _nodal ??= [.. _bases.Select(basis => basis.CreateNodalTransform(isForOneLine: _bases.Count == 1))];
        BackwardAcross(_nodal, u);
        _nodal[0].ThroughPoints(map, Panels(u), Panels(result), _rows);
        ForwardAcross(_nodal, result);
    }

    /// <summary>
    /// One axis's eigenvector coefficients, padded to whole panels, of a 1D field that is given by cell and mode.
    /// </summary>
    public Field TransformLine(int axis, Func<int, int, double> coefficient)
    {
        AxisOperator line = _bases[axis].Axis;
        Field cells = new(line.Length);
        Field eigen = new(Panel.Count(line.Length) * Panel.Width);
        for (int i = 0; i < cells.Length; i++)
        {
            cells.Span[i] =
                axis == 0 ? coefficient(i % line.Cells, i / line.Cells) : coefficient(i / line.Modes, i % line.Modes);
        }

        _lines[axis].AlongRows(true, cells, eigen, 1);
        return eigen;
    }

    // This rank's rows, transformed along x alone: [panel][row][x within the panel].
    private Field Panels(Field eigen) => _stages.Length > 0 ? _stages[0].Exchange[Store.Sent] : eigen;

    // From the panels of this rank's rows, through y and z.
    private void ForwardAcross(LineTransform[] lines, Field eigen)
    {
        for (int index = 0; index < _stages.Length; index++)
        {
            PanelExchange exchange = _stages[index].Exchange;
            int pieces = exchange.Plan.Routing.Pieces;
            for (int piece = 0, started = index == 0 ? 0 : pieces; piece < pieces; piece++)
            {
                // More pieces under way would only delay the one that is needed next.
                while (started < Math.Min(piece + 2, pieces))
                {
                    exchange.Start(true, started++);
                }

                exchange.Await(piece);
                Across(lines, true, index, piece, eigen);
                if (index + 1 < _stages.Length)
                {
                    _stages[index + 1].Exchange.Start(true, piece);
                }
            }
        }

        _communicator.WaitAll();

        // Two lines share each complex transform, which leaks round-off into the padding.
        int padding = (Block.Panels.End * Panel.Width) - _layout.Whole(0).Count;
        for (int row = 0; row < Block.Rows && padding > 0 && Block.Length > 0; row++)
        {
            eigen.Slice(Block.Length - (row * Panel.Width) - padding, padding).Clear();
        }
    }

    // Through z and y, to the panels of this rank's rows.
    private void BackwardAcross(LineTransform[] lines, Field eigen)
    {
        for (int index = _stages.Length - 1; index >= 0; index--)
        {
            PanelExchange exchange = _stages[index].Exchange;
            for (int piece = 0; piece < exchange.Plan.Routing.Pieces; piece++)
            {
                if (index + 1 < _stages.Length)
                {
                    _stages[index + 1].Exchange.Await(piece);
                }

                Across(lines, false, index, piece, eigen);
                exchange.Start(false, piece);
            }
        }

        _communicator.WaitAll();
    }

    private void Across(LineTransform[] lines, bool forward, int index, int piece, Field eigen)
    {
        Stage stage = _stages[index];
        Routing routing = stage.Exchange.Plan.Routing;
        int length = _layout.Whole(index + 1).Count;
        ReadOnlySpan<Stretch> final = [new(eigen, 0, length, stage.Inner * length, length, 1)];
        Interval panels = routing.Piece(piece, Block.Panels.Count);
        for (int first = panels.Start, count; first < panels.End; first += count)
        {
            count = Math.Min(routing.Bite, panels.End - first);
            lines[index + 1]
                .AcrossPanels(
                    forward,
                    From(first, stage.Cells, stage.Shifted),
                    From(first, stage.Eigen is null ? final : stage.Eigen, stage.Shifted.AsSpan(stage.Cells.Length)),
                    count,
                    stage.Inner
                );
            _communicator.Progress();
        }
    }

    // The same lines, without those of the first panels.
    private static ReadOnlySpan<Stretch> From(int panel, ReadOnlySpan<Stretch> stretches, Span<Stretch> shifted)
    {
        if (panel == 0)
        {
            return stretches;
        }

        for (int i = 0; i < stretches.Length; i++)
        {
            shifted[i] = stretches[i] with { Offset = stretches[i].Offset + (panel * stretches[i].OuterStride) };
        }

        return shifted[..stretches.Length];
    }

    private Routing[] AgreeOnRoutes()
    {
        double threads = Team.Size;
        _communicator.AllReduce(new Span<double>(ref threads), Reduction.Max);
        return _layout.Route(_communicator.RanksPerHost(), (int)threads);
    }

    // The later stage is planned first, since the earlier one writes into its buffer.
    private Stage PlanStage(int index, Routing routing)
    {
        int rank = _communicator.Rank;
        int parts = _layout.Parts;
        int depth = _layout.Own(rank, 2).Count;
        var exchange = new PanelExchange(_communicator, _layout.Exchange(rank, index + 1, routing));
        var cells = new Stretch[exchange.Plan.Received.Length];
        for (int peer = 0, pitch = EigenLayout.Pitch(Block.Y); peer < cells.Length; peer++)
        {
            Place place = exchange.Plan.Received[peer];
            int count = (
                index == 0 ? _layout.RowsInY((rank / parts * parts) + peer) : _layout.Own(peer * parts, 2)
            ).Count;
            cells[peer] =
                index == 0
                    ? new(exchange[place.Store], place.Start, count, depth * count, count, 1)
                    : new(exchange[place.Store], place.Start, count, count * pitch, 1, pitch);
        }

        PanelExchange? next = index + 1 < _stages.Length ? _stages[index + 1].Exchange : null;
        Stretch[]? eigen = next is null ? null : new Stretch[next.Plan.Sent.Length];
        for (int layer = 0; layer < eigen?.Length; layer++)
        {
            Interval modes = _layout.ModesInY(layer);
            int pitch = EigenLayout.Pitch(modes);
            eigen[layer] = new(next![Store.Sent], next.Plan.Sent[layer].Start, modes.Count, depth * pitch, pitch, 1);
        }

        var shifted = new Stretch[cells.Length + (eigen?.Length ?? 1)];
        return new(exchange, cells, eigen, shifted, index == 0 ? depth : Block.Y.Count);
    }

    // The exchange before an axis's turn, and where its lines lie on both sides; the last axis's eigenvectors are the
    // vector itself.
    private sealed record Stage(
        PanelExchange Exchange,
        Stretch[] Cells,
        Stretch[]? Eigen,
        Stretch[] Shifted,
        int Inner
    );
}
