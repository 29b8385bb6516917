namespace MixedDg.Mpi;

/// <summary>A launcher and a library that do not work together. The message gives the remedy.</summary>
internal sealed class MpiSetupException(string message) : Exception(message);
