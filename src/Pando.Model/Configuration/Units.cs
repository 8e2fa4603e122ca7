using System.Text.RegularExpressions;

namespace Pando.Model.Configuration;

/// <summary>Amounts as people write them.</summary>
internal static class Units
{
    /// <summary>Reads a size such as <c>10GB</c>. A kilobyte is 1,024 bytes.</summary>
    public static long? Bytes(string text) =>
        Split(text) is var (amount, unit)
        && unit switch
        {
            "" or "b" => 0,
            "k" or "kb" or "kib" => 10,
            "m" or "mb" or "mib" => 20,
            "g" or "gb" or "gib" => 30,
            "t" or "tb" or "tib" => 40,
            _ => -1,
        }
            is >= 0
                and var shift
            ? (long)(amount * (1L << shift))
            : null;

    /// <summary>Reads a time such as <c>90s</c> or <c>1h30m</c>. A number alone is seconds.</summary>
    public static TimeSpan? Duration(string text)
    {
        var total = 0.0;
        foreach (var part in Regex.Split(text.Trim(), "(?<=[A-Za-z]) *(?=[0-9])"))
        {
            total += Split(part) is var (amount, unit)
                ? amount
                    * unit switch
                    {
                        "ms" => 0.001,
                        "" or "s" or "sec" => 1,
                        "m" or "min" => 60,
                        "h" => 3600,
                        "d" => 86400,
                        "w" => 604800,
                        _ => double.NaN,
                    }
                : double.NaN;
        }

        return total is > 0 and < 1e10 ? TimeSpan.FromSeconds(total) : null;
    }

    /// <summary>Reads a number of tasks: a count, <c>all</c>, <c>infinite</c> or <c>none</c>.</summary>
    public static int? Parallelism(string text) =>
        text.ToLowerInvariant() switch
        {
            "all" => Environment.ProcessorCount,
            "infinite" => int.MaxValue,
            "none" => 1,
            _ => int.TryParse(text, out var count) && count > 0 ? count : null,
        };

    private static (double Amount, string Unit)? Split(string text)
    {
        var digits = text.TakeWhile(letter => char.IsAsciiDigit(letter) || letter == '.').Count();
        return double.TryParse(text.AsSpan(0, digits), out var amount)
            ? (amount, text[digits..].Trim().ToLowerInvariant())
            : null;
    }
}
