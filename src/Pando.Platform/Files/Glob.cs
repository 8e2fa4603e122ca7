namespace Pando.Platform.Files;

/// <summary>
/// A file pattern: a literal path, followed by segments that may contain wildcards. <c>src/app/**/*.ts</c> starts at
/// <c>src/app</c>, and has the segments <c>**</c> and <c>*.ts</c>. A name that starts with a dot is not special.
/// </summary>
internal sealed class Glob
{
    /// <summary>The segment that matches any number of folders.</summary>
    private const string Globstar = "**";

    private readonly string[] _segments;
    private readonly WildcardSyntax _syntax;

    private Glob(WorkspacePath start, string[] segments, WildcardSyntax syntax)
    {
        Start = start;
        _segments = segments;
        _syntax = syntax;
    }

    /// <summary>The literal path before the first wildcard. Every match is at or under it.</summary>
    public WorkspacePath Start { get; }

    /// <summary>Whether the pattern has no wildcard, and so names the file or folder at <see cref="Start"/>.</summary>
    public bool IsLiteral => _segments.Length == 0;

    /// <summary>Whether everything under <see cref="Start"/> matches.</summary>
    public bool IsWholeFolder => _segments is [] or [Globstar] or [Globstar, "*"];

    /// <summary>The text after the last wildcard of the last segment, such as the <c>.ts</c> of <c>*.ts</c>.</summary>
    private ReadOnlySpan<char> LiteralSuffix
    {
        get
        {
            if (IsLiteral)
                return [];

            var lastSegment = _segments[^1].AsSpan();
            return lastSegment[(lastSegment.LastIndexOfAny("*?]") + 1)..];
        }
    }

    /// <summary>A glob that matches a path and everything under it.</summary>
    public static Glob ForPath(WorkspacePath path) => new(path, [], WildcardSyntax.Shell);

    /// <summary>
    /// Parses a pattern from the config, which may use <c>*</c>, <c>?</c>, <c>**</c>, <c>[a-z]</c> and <c>{a,b}</c>.
    /// It starts at the given folder, or at the workspace root after a leading <c>//</c>. A last segment with no
    /// wildcard may name a folder, and then matches everything in it.
    /// </summary>
    /// <returns>One glob for each alternative of the braces.</returns>
    public static IEnumerable<Glob> Parse(WorkspacePath folder, string pattern)
    {
        if (pattern.StartsWith("//", StringComparison.Ordinal))
            return Parse(WorkspacePath.Root, pattern.TrimStart('/'));

        var alternatives = Wildcard.ExpandBraces(pattern);
        return alternatives.Select(alternative =>
            Create(folder, alternative, WildcardSyntax.Shell, canEndInFolder: true)
        );
    }

    /// <summary>
    /// Parses another tool's pattern, such as a line of <c>.gitignore</c>. Braces are literal, and no <c>**</c> is
    /// implied: <c>*/obj</c> matches <c>a/obj</c>, but not what is inside it.
    /// </summary>
    public static Glob ParseExact(WorkspacePath folder, string pattern, WildcardSyntax syntax) =>
        Create(folder, pattern, syntax, canEndInFolder: false);

    public bool Matches(WorkspacePath path)
    {
        if (!Start.Contains(path))
            return false;
        return IsLiteral || MatchSegments(path.RelativeTo(Start), asPrefix: false);
    }

    /// <summary>Whether something under the folder might match, so that a search has to enter it.</summary>
    public bool MayMatchBelow(WorkspacePath folder)
    {
        if (folder.Contains(Start))
            return true;
        if (!Start.Contains(folder))
            return false;
        return IsLiteral || MatchSegments(folder.RelativeTo(Start), asPrefix: true);
    }

    /// <summary>
    /// Whether the pattern spells out the folder's name after a wildcard, as <c>**/obj/*</c> does for <c>a/obj</c>,
    /// and may match under that folder.
    /// </summary>
    public bool NamesFolder(WorkspacePath folder)
    {
        foreach (var segment in _segments)
        {
            if (folder.Name.Equals(segment, PathCase.Comparison))
                return MayMatchBelow(folder);
        }

        return false;
    }

    /// <summary>Whether everything under the folder matches.</summary>
    public bool Covers(WorkspacePath folder) => (IsLiteral || _segments[^1] == Globstar) && Matches(folder);

    /// <summary>Whether some path might match both globs. When in doubt, the answer is yes.</summary>
    public bool MayOverlap(Glob other)
    {
        if (!MayReachStartOf(other) && !other.MayReachStartOf(this))
            return false;

        // No name can match both *.ts and *.cs, so one suffix must end with the other.
        return LiteralSuffix.EndsWith(other.LiteralSuffix, StringComparison.OrdinalIgnoreCase)
            || other.LiteralSuffix.EndsWith(LiteralSuffix, StringComparison.OrdinalIgnoreCase);
    }

    public override string ToString() => IsLiteral ? Start.ToString() : Start.Child(string.Join('/', _segments)).Value;

    /// <summary>
    /// Splits a pattern into its literal start and its segments. With <paramref name="canEndInFolder"/>, <c>*/obj</c>
    /// is read as <c>*/obj/**</c>.
    /// </summary>
    private static Glob Create(WorkspacePath folder, string pattern, WildcardSyntax syntax, bool canEndInFolder)
    {
        // In git's syntax a backslash is an escape. In the others it separates folders.
        char[] separators = syntax == WildcardSyntax.Git ? ['/'] : ['/', '\\'];
        var allSegments = pattern.Split(separators, StringSplitOptions.RemoveEmptyEntries);

        var start = folder;
        var literalCount = 0;
        while (literalCount < allSegments.Length && !Wildcard.HasWildcard(allSegments[literalCount], syntax))
        {
            start = start.Join(allSegments[literalCount]);
            literalCount++;
        }

        var segments = allSegments[literalCount..];
        if (canEndInFolder && segments.Length > 0)
        {
            var mayNameFolder = !Wildcard.HasWildcard(segments[^1], syntax) || pattern.EndsWith('/');
            if (mayNameFolder)
                segments = [.. segments, Globstar];
        }

        return new Glob(start, segments, syntax);
    }

    /// <summary>
    /// Whether this glob might match something at or under the start of another that begins inside it.
    /// </summary>
    private bool MayReachStartOf(Glob inner)
    {
        if (!Start.Contains(inner.Start))
            return false;
        return MayMatchBelow(inner.Start) || (inner.IsLiteral && Matches(inner.Start));
    }

    /// <summary>
    /// Matches the segments against a path, one name at a time. After a mismatch only the latest <c>**</c> is tried
    /// again, with one more name, so the work is at most the pattern's length times the path's.
    /// </summary>
    /// <param name="path">The part of the path that follows <see cref="Start"/>.</param>
    /// <param name="asPrefix">Whether to ask if a longer path that starts with this one might match.</param>
    private bool MatchSegments(ReadOnlySpan<char> path, bool asPrefix)
    {
        var index = 0;

        // Where the pattern and the path resume after a mismatch. The index is negative until there has been a **.
        var indexAfterGlobstar = -1;
        var pathAfterGlobstar = ReadOnlySpan<char>.Empty;

        while (true)
        {
            var hasSegment = index < _segments.Length;
            var followsGlobstar = index == indexAfterGlobstar;
            if (hasSegment && _segments[index] == Globstar)
            {
                // A final ** matches the rest of the path. Straight after another **, it needs at least one name.
                var isLastSegment = index == _segments.Length - 1;
                if (asPrefix || (isLastSegment && (!followsGlobstar || !path.IsEmpty)))
                    return true;

                index++;
                indexAfterGlobstar = index;
                pathAfterGlobstar = path;
            }
            else if (path.IsEmpty)
            {
                // The path is used up. If segments are left, only a longer path could match them. If none are, the path
                // itself matches, unless the pattern ends in a ** that still needs a name.
                return hasSegment ? asPrefix : !asPrefix && !followsGlobstar;
            }
            else if (hasSegment && Wildcard.MatchesFileName(_segments[index], GetFirstName(path), _syntax))
            {
                path = SkipFirstName(path);
                index++;
            }
            else if (indexAfterGlobstar >= 0)
            {
                pathAfterGlobstar = SkipFirstName(pathAfterGlobstar);
                path = pathAfterGlobstar;
                index = indexAfterGlobstar;
            }
            else
            {
                return false;
            }
        }
    }

    private static ReadOnlySpan<char> GetFirstName(ReadOnlySpan<char> path)
    {
        var slash = path.IndexOf('/');
        return slash < 0 ? path : path[..slash];
    }

    private static ReadOnlySpan<char> SkipFirstName(ReadOnlySpan<char> path)
    {
        var slash = path.IndexOf('/');
        return slash < 0 ? [] : path[(slash + 1)..];
    }
}
