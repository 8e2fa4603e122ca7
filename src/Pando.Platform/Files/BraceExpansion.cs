namespace Pando.Platform.Files;

/// <summary>Expands the braces of a pattern, as a shell does.</summary>
internal static class BraceExpansion
{
    private const int MaxQuotedLength = 60;

    /// <summary>Turns <c>a{b,c}</c> into <c>ab</c> and <c>ac</c>. Braces with no comma stay as they are.</summary>
    /// <exception cref="UsageException">The pattern is too long, or has too many expansions.</exception>
    public static List<string> Expand(string pattern)
    {
        if (pattern.Length > Limits.PatternLength)
            throw CreateLimitError(pattern);

        var expansions = ExpandLazily(pattern).Take(Limits.BraceExpansions + 1).ToList();
        if (expansions.Count > Limits.BraceExpansions)
            throw CreateLimitError(pattern);
        return expansions;
    }

    /// <summary>This is lazy so that a pattern with billions of expansions is refused without making them.</summary>
    private static IEnumerable<string> ExpandLazily(string pattern)
    {
        var delimiters = FindFirstGroup(pattern);
        if (delimiters is null)
            return [pattern];

        var prefix = pattern[..delimiters[0]];
        var suffix = pattern[(delimiters[^1] + 1)..];
        var alternatives = delimiters.Zip(delimiters.Skip(1), (before, after) => pattern[(before + 1)..after]);
        return alternatives.SelectMany(alternative => ExpandLazily(prefix + alternative + suffix));
    }

    /// <summary>The delimiters of the first group that is closed and has a comma, or null if there is none.</summary>
    private static List<int>? FindFirstGroup(string pattern)
    {
        for (var open = pattern.IndexOf('{'); open >= 0; open = pattern.IndexOf('{', open + 1))
        {
            var delimiters = FindDelimiters(pattern, open);
            var isClosed = pattern[delimiters[^1]] == '}';
            if (isClosed && delimiters.Count > 2)
                return delimiters;
        }

        return null;
    }

    /// <summary>The positions of a group's opening brace, of its own commas, and of its closing brace if any.</summary>
    private static List<int> FindDelimiters(string pattern, int open)
    {
        List<int> delimiters = [open];
        var depth = 1;
        for (var i = open + 1; i < pattern.Length && depth > 0; i++)
        {
            if (pattern[i] == '{')
                depth++;
            else if (pattern[i] == '}')
                depth--;

            if (depth == 0 || (depth == 1 && pattern[i] == ','))
                delimiters.Add(i);
        }

        return delimiters;
    }

    private static UsageException CreateLimitError(string pattern)
    {
        var quoted = pattern[..Math.Min(pattern.Length, MaxQuotedLength)];
        return new UsageException(
            $"the pattern {quoted}… is longer than {Limits.PatternLength:N0} characters, "
                + $"or stands for more than {Limits.BraceExpansions:N0} others, which is pando's limit."
        );
    }
}
