namespace Pando.Platform;

/// <summary>Finds the word that someone probably meant.</summary>
internal static class Suggestions
{
    /// <summary>A sentence to append to an error, with its leading space; empty when there are no candidates.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates) =>
        Nearest(word, candidates) is { } nearest ? $" Did you mean '{nearest}'?" : "";

    /// <summary>The same, for a word that may be no slip at all, such as a flag of another command.</summary>
    public static string SuggestIfClose(string word, IEnumerable<string> candidates) =>
        Suggest(
            word,
            candidates.Where(candidate =>
                Distance(word, candidate) <= word.Length / 3
                || candidate.StartsWith(word, StringComparison.OrdinalIgnoreCase)
            )
        );

    public static string? Nearest(string word, IEnumerable<string> candidates) =>
        candidates
            .Order(StringComparer.Ordinal)
            .MinBy(candidate => Distance(word.ToLowerInvariant(), candidate.ToLowerInvariant()));

    /// <summary>Edits between two words, where swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var replace = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(replace, Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[a.Length, b.Length];
    }
}
