namespace Pando.Platform.Files;

/// <summary>
/// A path relative to the workspace root, with <c>/</c> between its names on every system. The root is the empty path,
/// and a path outside the workspace starts with <c>..</c>. Paths compare as the file system compares them: see
/// <see cref="PathCase"/>.
/// </summary>
internal readonly record struct WorkspacePath(string Value) : IComparable<WorkspacePath>
{
    public static readonly WorkspacePath Root = new("");

    public bool IsRoot => Value.Length == 0;

    public bool IsOutside => Value == ".." || Value.StartsWith("../", StringComparison.Ordinal);

    /// <summary>The last name in the path.</summary>
    public ReadOnlySpan<char> Name => Value.AsSpan(Value.LastIndexOf('/') + 1);

    /// <summary>The folder that contains this path. The parent of the root is <c>..</c>.</summary>
    public WorkspacePath Parent
    {
        get
        {
            if (IsRoot || Name is "..")
                return Child("..");

            var lastSlash = Value.LastIndexOf('/');
            return new WorkspacePath(lastSlash < 0 ? "" : Value[..lastSlash]);
        }
    }

    /// <summary>
    /// This path and the folders above it, nearest first, up to the workspace root. For a path outside the workspace
    /// it stops before the leading <c>..</c>.
    /// </summary>
    public IEnumerable<WorkspacePath> SelfAndAncestors()
    {
        var path = this;
        while (!path.IsRoot && path.Name is not "..")
        {
            yield return path;
            path = path.Parent;
        }

        if (path.IsRoot)
            yield return path;
    }

    /// <summary>Appends a name, or a relative path that is already normalized.</summary>
    public WorkspacePath Child(ReadOnlySpan<char> name) =>
        new(IsRoot ? name.ToString() : string.Concat(Value, "/", name));

    /// <summary>Appends a path as a user wrote it, which may have backslashes, <c>.</c> and <c>..</c>.</summary>
    public WorkspacePath Join(string relative)
    {
        var path = this;
        foreach (var name in relative.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))
        {
            if (name == "..")
                path = path.Parent;
            else if (name != ".")
                path = path.Child(name);
        }

        return path;
    }

    /// <summary>Whether the other path is this one, or lies under it.</summary>
    public bool Contains(WorkspacePath other)
    {
        if (IsRoot)
            return !StartsWithParent(other.Value);
        if (!other.Value.StartsWith(Value, PathCase.Comparison))
            return false;

        // The match must end with a whole name, since "lib" does not contain "library". Nor does ".." contain "../..".
        var rest = other.Value.AsSpan(Value.Length);
        return rest.IsEmpty || (rest[0] == '/' && !StartsWithParent(rest[1..]));
    }

    /// <summary>
    /// The rest of this path after a folder that contains it: <c>a/b/c</c> relative to <c>a</c> is <c>b/c</c>.
    /// </summary>
    public ReadOnlySpan<char> RelativeTo(WorkspacePath folder)
    {
        if (folder.IsRoot)
            return Value;

        var isBelowFolder = Value.Length > folder.Value.Length;
        return isBelowFolder ? Value.AsSpan(folder.Value.Length + 1) : [];
    }

    public bool Equals(WorkspacePath other) =>
        PathCase.IsIgnored
            ? string.Equals(Value, other.Value, StringComparison.OrdinalIgnoreCase)
            : Value == other.Value;

    public override int GetHashCode() => Value is null ? 0 : PathCase.GetHashCode(Value);

    public int CompareTo(WorkspacePath other) =>
        PathCase.IsIgnored
            ? string.Compare(Value, other.Value, StringComparison.OrdinalIgnoreCase)
            : string.CompareOrdinal(Value, other.Value);

    public override string ToString() => IsRoot ? "." : Value;

    private static bool StartsWithParent(ReadOnlySpan<char> path) => path is ".." or ['.', '.', '/', ..];
}
