namespace Pando.Platform;

/// <summary>Formats counts, lists, durations and sizes for messages.</summary>
internal static class Phrases
{
    private const double Kilobyte = 1024;
    private const double Megabyte = 1024 * Kilobyte;
    private const double Gigabyte = 1024 * Megabyte;

    /// <summary>Such as "1 task" or "1,200 tasks".</summary>
    public static string FormatCount(int number, string noun, string? plural = null)
    {
        var word = number == 1 ? noun : plural ?? noun + "s";
        return $"{number:N0} {word}";
    }

    /// <summary>The first few names, and how many more there are: "a, b and 3 more".</summary>
    public static string FormatList(IReadOnlyList<string> names, int maxShown = 8)
    {
        var shown = string.Join(", ", names.Take(maxShown));
        return names.Count > maxShown ? $"{shown} and {names.Count - maxShown:N0} more" : shown;
    }

    public static string FormatDuration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 1 => $"{(int)time.TotalMilliseconds} ms",
            < TimeSpan.SecondsPerMinute => $"{time.TotalSeconds:0.0} s",
            < TimeSpan.SecondsPerHour => $"{time.Minutes} min {time.Seconds} s",
            _ => $"{(int)time.TotalHours} h {time.Minutes} min",
        };

    public static string FormatSize(long bytes) =>
        (double)bytes switch
        {
            < Kilobyte => $"{bytes} B",
            < Megabyte => $"{bytes / Kilobyte:0.#} KB",
            < Gigabyte => $"{bytes / Megabyte:0.#} MB",
            _ => $"{bytes / Gigabyte:0.#} GB",
        };

    /// <summary>The name of an enum value in lower case, as pando's JSON writes it.</summary>
    public static string ToKeyword<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();
}
