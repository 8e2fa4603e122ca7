namespace Pando.Engine.Changes;

/// <summary>The values of <c>--base</c> and <c>--head</c>. Null where the flag is not given.</summary>
internal sealed record RangeOptions(string? Base, string? Head);
