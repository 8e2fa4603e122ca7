namespace Pando.Platform;

/// <summary>One finished phase of a <see cref="Timeline"/>.</summary>
internal sealed record TimeSlice(string Name, string Category, int Thread, TimeSpan Start, TimeSpan Duration);
