using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>Why a change touches a project or a task directly.</summary>
/// <param name="File">The changed file. Null if the reason is not about one file.</param>
/// <param name="Reason">The words that follow the file's name, such as "is in its folder".</param>
internal sealed record ChangeCause(WorkspacePath? File, string Reason)
{
    public static ChangeCause ForInput(WorkspacePath file) => new(file, "is one of its inputs");
}
