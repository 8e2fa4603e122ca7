namespace Pando.Features.Coverage;

/// <summary>How often one line ran, according to a report.</summary>
/// <param name="File">The path as the report writes it.</param>
/// <param name="Number">The line number, from 1.</param>
/// <param name="Hits">How often it ran.</param>
internal readonly record struct ReportedLine(string File, int Number, long Hits)
{
    /// <summary>A higher count is cut down to this, so that it converts to a <c>long</c> exactly.</summary>
    private const double MaxHits = 1e15;

    /// <summary>
    /// Parses a hit count, or returns null. Tools write a large count as a floating-point number, and one that
    /// overflowed as a negative number.
    /// </summary>
    public static long? ParseHits(string? text)
    {
        if (!double.TryParse(text, out var hits) || double.IsNaN(hits))
            return null;

        return (long)Math.Min(Math.Ceiling(Math.Abs(hits)), MaxHits);
    }
}
