namespace Pando.Platform.RemoteStores;

/// <summary>What <see cref="Math"/> lacks for <see cref="TimeSpan"/>.</summary>
internal static class Durations
{
    public static TimeSpan Min(TimeSpan first, TimeSpan second) => first < second ? first : second;

    public static TimeSpan Max(TimeSpan first, TimeSpan second) => first > second ? first : second;
}
