using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Testing;

/// <summary>Makes a checkout remember what a task used, as if it had been observed.</summary>
internal static class FakeObservations
{
    /// <summary>Each list of paths has spaces between its items.</summary>
    public static FakeRepo Observe(
        this FakeRepo repo,
        string id,
        string read = "",
        string absent = "",
        string listed = ""
    )
    {
        using var workspace = repo.Open();
        workspace.ObservedFiles.Set(ParseId(id), new TaskReads(Split(read), Split(absent), Split(listed)));
        workspace.ObservedFiles.Save();
        return repo;
    }

    public static TaskId ParseId(string id)
    {
        var parts = id.Split(':', 2);
        return new TaskId(parts[0] == TaskId.WorkspaceName ? null : parts[0], parts[1]);
    }

    private static WorkspacePath[] Split(string paths) =>
        [.. paths.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(WorkspacePath.Root.Join)];
}
