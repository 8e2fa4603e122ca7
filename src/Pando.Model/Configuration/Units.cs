using System.Text.RegularExpressions;

namespace Pando.Model.Configuration;

/// <summary>Parses amounts as people write them. Each method returns null for text that it cannot read.</summary>
internal static class Units
{
    /// <summary>About three centuries, which is well within what a <see cref="TimeSpan"/> can hold.</summary>
    private const double MaxSeconds = 1e10;

    /// <summary>Matches the gap between the terms of a duration, such as <c>1h</c> and <c>30m</c>.</summary>
    private const string TermBoundary = "(?<=[A-Za-z]) *(?=[0-9])";

    /// <summary>Parses a size such as <c>10GB</c>. A kilobyte is 1,024 bytes.</summary>
    public static long? ParseBytes(string text)
    {
        if (ParseQuantity(text) is not { } quantity)
            return null;

        return (long?)(quantity.Amount * GetBytesPerUnit(quantity.Unit));
    }

    /// <summary>Parses a time above zero, such as <c>90s</c> or <c>1h30m</c>. A number alone is seconds.</summary>
    public static TimeSpan? ParseDuration(string text)
    {
        var totalSeconds = 0.0;
        foreach (var term in Regex.Split(text.Trim(), TermBoundary))
        {
            if (ParseQuantity(term) is not { } quantity)
                return null;
            if (GetSecondsPerUnit(quantity.Unit) is not { } secondsPerUnit)
                return null;

            totalSeconds += quantity.Amount * secondsPerUnit;
        }

        return totalSeconds is > 0 and < MaxSeconds ? TimeSpan.FromSeconds(totalSeconds) : null;
    }

    /// <summary>
    /// Parses how many tasks may run at once: a count, <c>all</c> (one for each processor), <c>infinite</c> or
    /// <c>none</c> (one at a time).
    /// </summary>
    public static int? ParseParallelism(string text) =>
        text.ToLowerInvariant() switch
        {
            "all" => Environment.ProcessorCount,
            "infinite" => int.MaxValue,
            "none" => 1,
            _ => int.TryParse(text, out var count) && count > 0 ? count : null,
        };

    private static long? GetBytesPerUnit(string unit) =>
        unit switch
        {
            "" or "b" => 1,
            "k" or "kb" or "kib" => 1L << 10,
            "m" or "mb" or "mib" => 1L << 20,
            "g" or "gb" or "gib" => 1L << 30,
            "t" or "tb" or "tib" => 1L << 40,
            _ => null,
        };

    private static double? GetSecondsPerUnit(string unit) =>
        unit switch
        {
            "ms" => 0.001,
            "" or "s" or "sec" => 1,
            "m" or "min" => TimeSpan.SecondsPerMinute,
            "h" => TimeSpan.SecondsPerHour,
            "d" => TimeSpan.SecondsPerDay,
            "w" => 7 * TimeSpan.SecondsPerDay,
            _ => null,
        };

    private static Quantity? ParseQuantity(string text)
    {
        var numberLength = text.TakeWhile(character => char.IsAsciiDigit(character) || character == '.').Count();
        if (!double.TryParse(text.AsSpan(0, numberLength), out var amount))
            return null;

        return new Quantity(amount, text[numberLength..].Trim().ToLowerInvariant());
    }

    /// <summary>A number, and the unit that follows it in lower case.</summary>
    private readonly record struct Quantity(double Amount, string Unit);
}
