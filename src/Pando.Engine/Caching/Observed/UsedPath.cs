using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Engine.Caching.Observed;

/// <summary>A path in the workspace that a task used in a way that counts.</summary>
/// <param name="Seen">What was observed.</param>
/// <param name="Path">Where it is.</param>
/// <param name="Uses">The uses that count.</param>
/// <param name="After">What was there when the task had ended.</param>
internal sealed record UsedPath(ObservedPath Seen, WorkspacePath Path, PathUses Uses, FileStamp After)
{
    public FileStamp Before => Seen.Before;

    /// <summary>
    /// Whether the task really changed it. A call may have failed, or opened a file and written nothing.
    /// </summary>
    public bool WasChanged => WasChangedBy(Uses, Before, After);

    public bool Has(PathUses uses) => (Uses & uses) != 0;

    /// <summary>Whether the task did one of these before it changed the path, or as that change.</summary>
    public bool DidFirst(PathUses uses) => (Seen.FirstUses & uses) != 0;

    public static bool WasChangedBy(PathUses uses, FileStamp before, FileStamp after)
    {
        if ((uses & PathUses.Changed) == 0)
            return false;

        // A folder's stamp changes with every file that is added to it.
        var staysFolder = before.Kind == FileKind.Folder && after.Kind == FileKind.Folder;
        return staysFolder ? uses.HasFlag(PathUses.Removed | PathUses.Replaced) : before != after;
    }
}
