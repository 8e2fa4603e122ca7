using System.Runtime.CompilerServices;

namespace Pando.Platform.Files;

/// <summary>Matches a single name against a pattern. <see cref="Glob"/> builds on this to match whole paths.</summary>
internal static class Wildcard
{
    private const int NoMatch = 0;

    /// <summary>Whether the pattern contains a character that is special in the syntax.</summary>
    public static bool HasWildcard(ReadOnlySpan<char> pattern, WildcardSyntax syntax = WildcardSyntax.Shell)
    {
        var specialCharacters = syntax switch
        {
            WildcardSyntax.Shell => "*?[",
            WildcardSyntax.Git => "*?[\\",
            _ => "*?",
        };
        return pattern.ContainsAny(specialCharacters);
    }

    /// <summary>Matches the name of a file or folder, in any letter case where the file system ignores it.</summary>
    public static bool MatchesFileName(ReadOnlySpan<char> pattern, ReadOnlySpan<char> name, WildcardSyntax syntax)
    {
        if (!PathCase.IsIgnored)
            return Matches(pattern, name, syntax);

        const int MaxStackLength = 512;
        var length = pattern.Length + name.Length;
        var upperText = length <= MaxStackLength ? stackalloc char[length] : new char[length];
        var upperPattern = upperText[..pattern.Length];
        var upperName = upperText[pattern.Length..];
        pattern.ToUpperInvariant(upperPattern);
        name.ToUpperInvariant(upperName);
        return Matches(upperPattern, upperName, syntax);
    }

    public static bool Matches(
        ReadOnlySpan<char> pattern,
        ReadOnlySpan<char> name,
        WildcardSyntax syntax = WildcardSyntax.Shell
    )
    {
        // A pattern also matches its own text, since a folder may really be called [id], as routes are in web
        // frameworks.
        if (syntax == WildcardSyntax.Shell && pattern.SequenceEqual(name))
            return true;

        var patternIndex = 0;
        var nameIndex = 0;

        // Where the pattern and the name resume after a mismatch. The first is negative until there has been a star.
        var patternIndexAfterStar = -1;
        var nameIndexAfterStar = 0;

        while (nameIndex < name.Length)
        {
            if (patternIndex < pattern.Length)
            {
                if (pattern[patternIndex] == '*')
                {
                    patternIndex++;
                    patternIndexAfterStar = patternIndex;
                    nameIndexAfterStar = nameIndex;
                    continue;
                }

                var matchedLength = MatchCharacter(pattern[patternIndex..], name[nameIndex], syntax);
                if (matchedLength != NoMatch)
                {
                    patternIndex += matchedLength;
                    nameIndex++;
                    continue;
                }
            }

            if (patternIndexAfterStar < 0)
                return false;

            // The latest star takes one more character.
            nameIndexAfterStar++;
            nameIndex = nameIndexAfterStar;
            patternIndex = patternIndexAfterStar;
        }

        return !pattern[patternIndex..].ContainsAnyExcept('*');
    }

    /// <inheritdoc cref="BraceExpansion.Expand"/>
    public static IEnumerable<string> ExpandBraces(string pattern) =>
        pattern.Contains('{') ? BraceExpansion.Expand(pattern) : [pattern];

    /// <summary>
    /// Matches one character against the first element of the pattern, such as <c>a</c>, <c>?</c> or <c>[a-z]</c>.
    /// Returns the length of that element, or <see cref="NoMatch"/>.
    /// </summary>
    /// <remarks>This runs for each character of each name, where a call would cost more than the work.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int MatchCharacter(ReadOnlySpan<char> pattern, char character, WildcardSyntax syntax)
    {
        if (syntax == WildcardSyntax.Git && pattern is ['\\', var escaped, ..])
            return escaped == character ? 2 : NoMatch;

        if (pattern[0] == '[' && syntax is WildcardSyntax.Shell or WildcardSyntax.Git)
        {
            var closingBracket = FindClosingBracket(pattern);
            if (closingBracket >= 0)
                return IsInClass(pattern[1..closingBracket], character) ? closingBracket + 1 : NoMatch;
        }

        var isSame =
            syntax == WildcardSyntax.SimpleAnyCase
                ? char.ToUpperInvariant(pattern[0]) == char.ToUpperInvariant(character)
                : pattern[0] == character;
        return isSame || pattern[0] == '?' ? 1 : NoMatch;
    }

    /// <summary>
    /// Finds the end of the character class that starts the pattern, or returns -1. A class cannot be empty, so a
    /// <c>]</c> straight after the <c>[</c> is a member of it.
    /// </summary>
    private static int FindClosingBracket(ReadOnlySpan<char> pattern)
    {
        for (var i = 2; i < pattern.Length; i++)
        {
            if (pattern[i] == ']')
                return i;
        }

        return -1;
    }

    /// <summary>Tests a character against the text between brackets, such as <c>!a-z_</c>.</summary>
    private static bool IsInClass(ReadOnlySpan<char> members, char character)
    {
        var isNegated = members[0] is '!' or '^';
        if (isNegated)
            members = members[1..];

        while (!members.IsEmpty)
        {
            var isRange = members is [_, '-', _, ..];
            var lowest = members[0];
            var highest = isRange ? members[2] : lowest;
            if (character >= lowest && character <= highest)
                return !isNegated;

            members = isRange ? members[3..] : members[1..];
        }

        return isNegated;
    }
}
