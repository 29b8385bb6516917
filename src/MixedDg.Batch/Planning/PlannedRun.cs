using MixedDg.Batch.Cases;
using MixedDg.Batch.Results;
using MixedDg.Problems;

namespace MixedDg.Batch.Planning;

/// <summary>A run that has been validated and laid out on ranks.</summary>
/// <param name="InitialState">The stored state that solution.initial_from names.</param>
internal sealed record PlannedRun(RunSpec Spec, RunPlan Plan, RunDescription Description, StoredState? InitialState)
{
    public string Name => Description.Name;

    /// <summary>Whether a stored result leaves nothing to do: it is finished, with all the output that is now asked for.</summary>
    public bool IsSatisfiedBy(RunResult result) =>
        result.Status == RunStatus.Ok
        && Spec.Output.SnapshotTimes.All(result.SnapshotTimes.Contains)
        && (Spec.Output.HistoryEvery is null || Spec.Output.HistoryEvery == result.HistoryEvery);
}
