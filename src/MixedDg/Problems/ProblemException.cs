namespace MixedDg;

/// <summary>A problem that is ill-posed, or that asks for something that the method cannot do.</summary>
public sealed class ProblemException : Exception
{
    internal ProblemException(string key, string message)
        : base(message) => Key = key;

    /// <summary>The setting at fault, named as in a case file: <c>time.step</c>, <c>boundary.left.slope</c>.</summary>
    public string Key { get; }
}
