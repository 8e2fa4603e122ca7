namespace Pando.Platform.Processes;

/// <summary>What to do when a program has exited, but a child that it left behind keeps its output open.</summary>
/// <param name="Limit">How long to wait for that child to close the output.</param>
/// <param name="OnGivingUp">Called if the time runs out, in which case the output may be incomplete.</param>
internal sealed record LateOutputPolicy(TimeSpan Limit, Action? OnGivingUp = null)
{
    /// <summary>A short wait, for a program whose output is not kept, or that is being stopped.</summary>
    public static readonly LateOutputPolicy Brief = new(TimeSpan.FromMilliseconds(150));
}
