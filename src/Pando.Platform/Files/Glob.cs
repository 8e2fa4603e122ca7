namespace Pando.Platform.Files;

/// <summary>A file pattern: a literal folder, and below it parts that may hold wildcards. Names that start with a dot match like any other.</summary>
internal sealed class Glob
{
    private readonly string[] _parts;
    private readonly Wildcards _style;

    private Glob(WorkspacePath start, string[] parts, Wildcards style) =>
        (Start, _parts, _style) = (start, parts, style);

    /// <summary>The deepest path that holds every match.</summary>
    public WorkspacePath Start { get; }

    /// <summary>Whether the pattern has no wildcard, and so names the one file or folder at <see cref="Start"/>.</summary>
    public bool IsLiteral => _parts.Length == 0;

    /// <summary>Whether everything under <see cref="Start"/> matches.</summary>
    public bool IsWholeFolder => _parts is [] or ["**"] or ["**", "*"];

    /// <summary>A path and everything under it.</summary>
    public static Glob Literal(WorkspacePath path) => new(path, [], Wildcards.Shell);

    /// <summary>
    /// A pattern as the config writes it: <c>*</c>, <c>?</c>, <c>**</c>, <c>[a-z]</c> and <c>{a,b}</c>.
    /// A leading <c>//</c> starts at the workspace, and a last part with no wildcard may be a folder.
    /// </summary>
    public static IEnumerable<Glob> Parse(WorkspacePath folder, string pattern) =>
        pattern.StartsWith("//", StringComparison.Ordinal)
            ? Parse(WorkspacePath.Root, pattern.TrimStart('/'))
            : Wildcard
                .ExpandBraces(pattern)
                .Select(single => Create(folder, single, Wildcards.Shell, lastMayBeFolder: true));

    /// <summary>A pattern with no braces, whose last part names files only.</summary>
    public static Glob Exact(WorkspacePath folder, string pattern, Wildcards style) =>
        Create(folder, pattern, style, lastMayBeFolder: false);

    public bool Matches(WorkspacePath path) =>
        Start.Holds(path) && (IsLiteral || Match(path.Below(Start), orBelow: false));

    /// <summary>Whether something under the folder might match.</summary>
    public bool MayMatchBelow(WorkspacePath folder) =>
        folder.Holds(Start) || (Start.Holds(folder) && (IsLiteral || Match(folder.Below(Start), orBelow: true)));

    /// <summary>Whether the pattern spells out the folder's name after a wildcard, and may match below it.</summary>
    public bool Names(WorkspacePath folder)
    {
        foreach (var part in _parts)
        {
            if (folder.Name.SequenceEqual(part))
                return MayMatchBelow(folder);
        }

        return false;
    }

    /// <summary>Whether everything under the folder matches.</summary>
    public bool Covers(WorkspacePath folder) => (IsLiteral || _parts[^1] == "**") && Matches(folder);

    /// <summary>Whether some path might match both. It errs towards yes.</summary>
    public bool MayOverlap(Glob other)
    {
        static ReadOnlySpan<char> Ending(Glob glob) =>
            glob.IsLiteral ? "" : glob._parts[^1].AsSpan(glob._parts[^1].AsSpan().LastIndexOfAny("*?]") + 1);
        static bool Reaches(Glob outer, Glob inner) =>
            outer.Start.Holds(inner.Start)
            && (outer.MayMatchBelow(inner.Start) || (inner.IsLiteral && outer.Matches(inner.Start)));

        return (Reaches(this, other) || Reaches(other, this))
            && (
                Ending(this).EndsWith(Ending(other), StringComparison.OrdinalIgnoreCase)
                || Ending(other).EndsWith(Ending(this), StringComparison.OrdinalIgnoreCase)
            );
    }

    public override string ToString() => IsLiteral ? Start.ToString() : Start.Child(string.Join('/', _parts)).Value;

    private static Glob Create(WorkspacePath folder, string pattern, Wildcards style, bool lastMayBeFolder)
    {
        var parts = pattern.Split(style == Wildcards.Git ? ['/'] : ['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        var literal = 0;
        for (; literal < parts.Length && !Wildcard.Has(parts[literal], style); literal++)
            folder = folder.Join(parts[literal]);

        var rest = parts[literal..];
        var mayBeFolder =
            lastMayBeFolder && rest.Length > 0 && (!Wildcard.Has(rest[^1], style) || pattern.EndsWith('/'));
        return new(folder, mayBeFolder ? [.. rest, "**"] : rest, style);
    }

    /// <summary>Only the last <c>**</c> is ever tried again, so no pattern takes more than its length times the path's.</summary>
    private bool Match(ReadOnlySpan<char> path, bool orBelow)
    {
        var retry = ReadOnlySpan<char>.Empty;
        for (int part = 0, afterStars = -1; ; )
        {
            if (part < _parts.Length && _parts[part] == "**")
            {
                if (orBelow || (part == _parts.Length - 1 && (afterStars != part || !path.IsEmpty)))
                    return true;
                afterStars = ++part;
                retry = path;
            }
            else if (path.IsEmpty)
            {
                return part == _parts.Length ? !orBelow && afterStars != part : orBelow;
            }
            else if (
                part < _parts.Length
                && Wildcard.Matches(_parts[part], path.IndexOf('/') is >= 0 and var end ? path[..end] : path, _style)
            )
            {
                path = Rest(path);
                part++;
            }
            else if (afterStars < 0)
            {
                return false;
            }
            else
            {
                path = retry = Rest(retry);
                part = afterStars;
            }
        }
    }

    private static ReadOnlySpan<char> Rest(ReadOnlySpan<char> path) =>
        path.IndexOf('/') is >= 0 and var end ? path[(end + 1)..] : [];
}
