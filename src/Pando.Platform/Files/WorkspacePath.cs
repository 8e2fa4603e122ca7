namespace Pando.Platform.Files;

/// <summary>A path from the workspace root, with <c>/</c> between its parts. The root is empty, and what lies outside starts with <c>..</c>.</summary>
internal readonly record struct WorkspacePath(string Value) : IComparable<WorkspacePath>
{
    public static readonly WorkspacePath Root = new("");

    public bool IsRoot => Value.Length == 0;

    public bool IsOutside => Value == ".." || Value.StartsWith("../", StringComparison.Ordinal);

    public ReadOnlySpan<char> Name => Value.AsSpan(Value.LastIndexOf('/') + 1);

    public WorkspacePath Parent =>
        IsRoot || Name is ".." ? Child("..") : new(Value[..Math.Max(0, Value.LastIndexOf('/'))]);

    /// <summary>This folder and those above it, up to the workspace root.</summary>
    public IEnumerable<WorkspacePath> AndAbove()
    {
        var folder = this;
        for (; !folder.IsRoot && folder.Name is not ".."; folder = folder.Parent)
            yield return folder;
        if (folder.IsRoot)
            yield return folder;
    }

    /// <summary>Appends a path that is already in this form.</summary>
    public WorkspacePath Child(ReadOnlySpan<char> name) =>
        new(IsRoot ? name.ToString() : string.Concat(Value, "/", name));

    /// <summary>Appends a path as someone wrote it, with either slash, <c>.</c> and <c>..</c>.</summary>
    public WorkspacePath Join(string relative)
    {
        var path = this;
        foreach (var part in relative.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries))
        {
            path =
                part == "." ? path
                : part == ".." ? path.Parent
                : path.Child(part);
        }
        return path;
    }

    /// <summary>Whether the other path is this one, or lies under it.</summary>
    public bool Holds(WorkspacePath other) =>
        (
            IsRoot
            || (
                other.Value.StartsWith(Value, StringComparison.Ordinal)
                && (other.Value.Length == Value.Length || other.Value[Value.Length] == '/')
            )
        ) && other.Below(this) is not (".." or ['.', '.', '/', ..]);

    /// <summary>The rest of this path after a folder that holds it.</summary>
    public ReadOnlySpan<char> Below(WorkspacePath folder) =>
        folder.IsRoot ? Value : Value.AsSpan(Math.Min(Value.Length, folder.Value.Length + 1));

    public int CompareTo(WorkspacePath other) => string.CompareOrdinal(Value, other.Value);

    public override string ToString() => IsRoot ? "." : Value;
}
