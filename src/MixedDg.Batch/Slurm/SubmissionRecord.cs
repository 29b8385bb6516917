using MixedDg.Batch.Storage;

namespace MixedDg.Batch.Slurm;

/// <summary>Which runs each job of a submission was given, so that submitting again leaves out those that are still queued.</summary>
/// <param name="JobOfRun">By run name: "12", or "12_3" for an array's task.</param>
internal sealed record SubmissionRecord(IReadOnlyDictionary<string, string> JobOfRun)
{
    private const int Format = 1;
    private const string FileName = "jobs.json";

    /// <summary>By run name, the jobs of all earlier submissions that Slurm still holds.</summary>
    public static Dictionary<string, string> StillQueued(string slurmFolder)
    {
        SubmissionRecord[] records = Directory.Exists(slurmFolder) ? [.. Directory.GetDirectories(slurmFolder).Select(Read).OfType<SubmissionRecord>()] : [];
        HashSet<string> queued = records.Length > 0 ? SlurmClient.QueuedJobs() : [];
        return records.SelectMany(record => record.JobOfRun).Where(pair => queued.Contains(pair.Value)).DistinctBy(pair => pair.Key).ToDictionary();
    }

    public void Write(string submission) => Json.WriteFile(Path.Combine(submission, FileName), Format, json => json.Map("job_of_run", JobOfRun));

    public static SubmissionRecord? Read(string submission) =>
        Json.ReadFile(Path.Combine(submission, FileName), Format, json => new SubmissionRecord(json.Map("job_of_run", Json.Text)), damaged: null);
}
