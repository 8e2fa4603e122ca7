namespace Pando.Platform.Processes;

/// <summary>What to do when a program has ended, and a child that it left behind still holds its output.</summary>
/// <param name="Limit">How long to wait for that child to close it.</param>
/// <param name="OnGivingUp">Called if it has not by then, so that the output may not be whole.</param>
internal sealed record LateOutput(TimeSpan Limit, Action? OnGivingUp = null)
{
    /// <summary>For a program whose output is not kept, or that is being stopped.</summary>
    public static readonly LateOutput Brief = new(TimeSpan.FromMilliseconds(150));
}
