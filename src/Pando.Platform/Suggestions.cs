namespace Pando.Platform;

/// <summary>Finds the word that the user probably meant, for "Did you mean" in an error.</summary>
internal static class Suggestions
{
    /// <summary>A sentence to append to an error, with its leading space. Empty if there are no candidates.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates)
    {
        var nearest = FindNearest(word, candidates);
        return nearest is null ? "" : $" Did you mean '{nearest}'?";
    }

    /// <summary>
    /// Like <see cref="Suggest"/>, but only offers a similar candidate. This is for a word that may be no typo at all,
    /// such as a flag of another command.
    /// </summary>
    public static string SuggestIfClose(string word, IEnumerable<string> candidates) =>
        Suggest(word, candidates.Where(candidate => IsClose(word, candidate)));

    private static bool IsClose(string word, string candidate)
    {
        var allowedEdits = word.Length / 3;
        return CountEdits(word, candidate) <= allowedEdits
            || candidate.StartsWith(word, StringComparison.OrdinalIgnoreCase);
    }

    /// <summary>Sorting first makes the choice between equally near candidates the same in every run.</summary>
    private static string? FindNearest(string word, IEnumerable<string> candidates) =>
        candidates
            .Order(StringComparer.Ordinal)
            .MinBy(candidate => CountEdits(word.ToLowerInvariant(), candidate.ToLowerInvariant()));

    /// <summary>The edit distance between two words, where swapping two adjacent letters is one edit.</summary>
    private static int CountEdits(string source, string target)
    {
        // edits[i, j] is the distance from the first i letters of the source to the first j letters of the target.
        var edits = new int[source.Length + 1, target.Length + 1];
        for (var i = 0; i <= source.Length; i++)
            edits[i, 0] = i;
        for (var j = 0; j <= target.Length; j++)
            edits[0, j] = j;

        for (var i = 1; i <= source.Length; i++)
        {
            for (var j = 1; j <= target.Length; j++)
            {
                var byReplacing = edits[i - 1, j - 1] + (source[i - 1] == target[j - 1] ? 0 : 1);
                var byDeleting = edits[i - 1, j] + 1;
                var byInserting = edits[i, j - 1] + 1;
                edits[i, j] = Math.Min(byReplacing, Math.Min(byDeleting, byInserting));

                var isSwap = i > 1 && j > 1 && source[i - 1] == target[j - 2] && source[i - 2] == target[j - 1];
                if (isSwap)
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
            }
        }

        return edits[source.Length, target.Length];
    }
}
