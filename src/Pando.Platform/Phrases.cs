namespace Pando.Platform;

/// <summary>Amounts, as pando prints them.</summary>
internal static class Phrases
{
    public static string Count(int number, string noun, string? plural = null) =>
        $"{number:N0} {(number == 1 ? noun : plural ?? noun + "s")}";

    /// <summary>The first few, and how many more there are.</summary>
    public static string Few(IReadOnlyList<string> names, int most = 8) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most:N0} more" : "");

    public static string Time(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < 1 => $"{(int)time.TotalMilliseconds} ms",
            < 60 => $"{time.TotalSeconds:0.0} s",
            < 3600 => $"{time.Minutes} min {time.Seconds} s",
            _ => $"{(int)time.TotalHours} h {time.Minutes} min",
        };

    public static string Size(long bytes) =>
        bytes switch
        {
            < 1 << 10 => $"{bytes} B",
            < 1 << 20 => $"{bytes / 1024.0:0.#} KB",
            < 1 << 30 => $"{bytes / (double)(1 << 20):0.#} MB",
            _ => $"{bytes / (double)(1 << 30):0.#} GB",
        };

    /// <summary>The name of a status or a kind, as JSON has it.</summary>
    public static string Keyword<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();
}
