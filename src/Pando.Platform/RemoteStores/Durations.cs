namespace Pando.Platform.RemoteStores;

/// <summary>The minimum and maximum of two <see cref="TimeSpan"/> values, which <see cref="Math"/> lacks.</summary>
internal static class Durations
{
    public static TimeSpan Min(TimeSpan first, TimeSpan second) => first < second ? first : second;

    public static TimeSpan Max(TimeSpan first, TimeSpan second) => first > second ? first : second;
}
