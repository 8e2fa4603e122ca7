using Pando.Engine.Caching.Storage;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// An observed input, with what the task saw there, which must not have changed by the end of the run.
/// </summary>
internal sealed record SeenInput(ObservedInput Input, ObservedPath Seen)
{
    /// <summary>The kind of input that a path is, unless it was listed.</summary>
    public static InputKind GetKind(ObservedPath seen) =>
        seen.Before.Kind switch
        {
            FileKind.Missing => InputKind.Absent,
            FileKind.Folder => InputKind.Folder,
            FileKind.Link => InputKind.Link,
            _ => InputKind.File,
        };

    /// <summary>Whether the task made the path and it is gone again, or it lies in such a folder.</summary>
    public static bool IsTemporary(ObservedPath seen)
    {
        for (var path = seen; path is { Before.Exists: false }; path = path.Parent)
        {
            var wasCreated =
                (path.Uses & (PathUses.Replaced | PathUses.Appended)) != 0
                || path.Uses.HasFlag(PathUses.Updated | PathUses.Removed);
            if (wasCreated && !FileStamp.Read(path.FullPath).Exists)
                return true;
        }

        return false;
    }
}
