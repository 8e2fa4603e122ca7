using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>
/// The names that tools give their caches, wherever those lie. Each is one name, or a few joined by slashes.
/// </summary>
internal sealed class CacheNames(params string[] names)
{
    public static readonly CacheNames None = new();

    /// <summary>Whether the path is such a cache, or lies in one.</summary>
    public bool Matches(WorkspacePath path)
    {
        foreach (var name in names)
        {
            if (HasWholeName(path.Value, name))
                return true;
        }

        return false;
    }

    private static bool HasWholeName(string path, string name)
    {
        var start = path.IndexOf(name, StringComparison.Ordinal);
        while (start >= 0)
        {
            var end = start + name.Length;
            if ((start == 0 || path[start - 1] == '/') && (end == path.Length || path[end] == '/'))
                return true;
            start = path.IndexOf(name, end, StringComparison.Ordinal);
        }

        return false;
    }
}
