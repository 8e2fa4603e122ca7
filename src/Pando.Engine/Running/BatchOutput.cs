using Pando.Model.Actions;
using Pando.Platform.Observing;

namespace Pando.Engine.Running;

/// <summary>One task's share of the work of a batch.</summary>
/// <param name="Output">Its exit code and its log.</param>
/// <param name="Observation">What the whole batch was seen to do. Null if it was not observed.</param>
internal sealed record BatchOutput(CapturedOutput Output, Observation? Observation);
