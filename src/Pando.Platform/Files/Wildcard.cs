namespace Pando.Platform.Files;

internal enum Wildcards
{
    /// <summary><c>*</c>, <c>?</c> and <c>[a-z]</c>.</summary>
    Shell,

    /// <summary>The same, where a backslash makes the next character literal.</summary>
    Git,

    /// <summary><c>*</c> and <c>?</c> only.</summary>
    Simple,

    /// <summary><c>*</c> and <c>?</c> only, in any letter case.</summary>
    SimpleAnyCase,
}

/// <summary>Matches one name against a pattern.</summary>
internal static class Wildcard
{
    public static bool Has(ReadOnlySpan<char> pattern, Wildcards style = Wildcards.Shell) =>
        pattern.ContainsAny(
            style switch
            {
                Wildcards.Shell => "*?[",
                Wildcards.Git => "*?[\\",
                _ => "*?",
            }
        );

    public static bool Matches(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name, Wildcards style = Wildcards.Shell)
    {
        // A folder may really be called [id], as routes are in web frameworks.
        if (style == Wildcards.Shell && pattern.SequenceEqual(name))
            return true;

        int at = 0,
            afterStar = -1,
            retry = 0;
        for (var i = 0; i < name.Length; )
        {
            if (at < pattern.Length && pattern[at] == '*')
                (afterStar, retry) = (++at, i);
            else if (at < pattern.Length && MatchOne(pattern[at..], name[i], style) is > 0 and var length)
                (at, i) = (at + length, i + 1);
            else if (afterStar >= 0)
                (at, i) = (afterStar, ++retry);
            else
                return false;
        }

        return !pattern[at..].ContainsAnyExcept('*');
    }

    /// <summary>Turns <c>a{b,c}</c> into <c>ab</c> and <c>ac</c>.</summary>
    /// <exception cref="UsageException">It is beyond the limits.</exception>
    public static IEnumerable<string> ExpandBraces(string pattern) =>
        !pattern.Contains('{') ? [pattern]
        : pattern.Length <= Limits.PatternLength
        && Expand(pattern).Take(Limits.Alternatives + 1).ToList() is { Count: <= Limits.Alternatives } all
            ? all
        : throw new UsageException(
            $"the pattern {pattern[..Math.Min(pattern.Length, 60)]}… is longer than {Limits.PatternLength:N0} characters, or stands for more than {Limits.Alternatives:N0} others, which is pando's limit."
        );

    private static IEnumerable<string> Expand(string pattern)
    {
        for (var open = pattern.IndexOf('{'); open >= 0; open = pattern.IndexOf('{', open + 1))
        {
            List<int> cuts = [open];
            for (int i = open + 1, depth = 1; i < pattern.Length && depth > 0; i++)
            {
                depth +=
                    pattern[i] == '{' ? 1
                    : pattern[i] == '}' ? -1
                    : 0;
                if (depth == 0 || (depth == 1 && pattern[i] == ','))
                    cuts.Add(i);
            }

            if (cuts.Count > 2 && pattern[cuts[^1]] == '}')
            {
                return cuts.Zip(cuts.Skip(1))
                    .SelectMany(cut =>
                        Expand(pattern[..cuts[0]] + pattern[(cut.First + 1)..cut.Second] + pattern[(cuts[^1] + 1)..])
                    );
            }
        }

        return [pattern];
    }

    /// <summary>How much of the pattern the character uses up, or 0 if it does not match.</summary>
    private static int MatchOne(ReadOnlySpan<char> pattern, char letter, Wildcards style)
    {
        if (style == Wildcards.Git && pattern is ['\\', var escaped, ..])
            return escaped == letter ? 2 : 0;
        if (
            style is Wildcards.Shell or Wildcards.Git
            && pattern is ['[', _, ..]
            && pattern[2..].IndexOf(']') is >= 0 and var end
        )
        {
            return IsInSet(pattern[1..(end + 2)], letter) ? end + 3 : 0;
        }
        var same =
            style == Wildcards.SimpleAnyCase
                ? char.ToUpperInvariant(pattern[0]) == char.ToUpperInvariant(letter)
                : pattern[0] == letter;
        return same || pattern[0] == '?' ? 1 : 0;
    }

    private static bool IsInSet(ReadOnlySpan<char> set, char letter)
    {
        var negated = set[0] is '!' or '^';
        for (var i = negated ? 1 : 0; i < set.Length; i++)
        {
            var low = set[i];
            var high = i + 2 < set.Length && set[i + 1] == '-' ? set[i += 2] : low;
            if (letter >= low && letter <= high)
                return !negated;
        }

        return negated;
    }
}
