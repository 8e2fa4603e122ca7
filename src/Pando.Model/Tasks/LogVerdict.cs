namespace Pando.Model.Tasks;

/// <summary>What a check's output says about its result, where the exit code does not say enough.</summary>
/// <param name="Reason">The explanation to print.</param>
/// <param name="IsSkip">True if the tool could not do its work. False if it did, and gave warnings.</param>
internal sealed record LogVerdict(string Reason, bool IsSkip);
