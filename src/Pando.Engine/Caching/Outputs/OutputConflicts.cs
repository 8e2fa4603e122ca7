using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Warns when tasks of two projects write different content to one path, so that the last one wins.</summary>
internal sealed class OutputConflicts(Checkout checkout)
{
    private const int MaxPathsInWarning = 5;

    private readonly Lock _lock = new();
    private readonly Dictionary<WorkspacePath, FileWrite> _lastWrites = [];

    /// <summary>Notes what a task has left, by running or from the cache, and warns about any conflict.</summary>
    public void Add(PlannedTask task, IEnumerable<OutputFile> outputs)
    {
        if (task.OverlappingOutputs.Count == 0 || task.Project.IsWorkspace)
            return;

        var conflicts = RecordWrites(task, GetIntendedContents(task, outputs));
        var pathsByOtherTask = conflicts.GroupBy(conflict => conflict.OtherTask, conflict => conflict.Path.Value);
        foreach (var paths in pathsByOtherTask)
            Warn(task, otherTask: paths.Key, [.. paths]);
    }

    /// <summary>
    /// Returns the hash that each output is meant to have. For an output that is a copy of a source file, that is the
    /// source's hash. What is on disk may be another project's file, since a build tool such as MSBuild skips a copy if
    /// a newer file is there.
    /// </summary>
    private Dictionary<WorkspacePath, Digest> GetIntendedContents(PlannedTask task, IEnumerable<OutputFile> outputs)
    {
        var files = outputs.Where(output => output.IsFile);
        var contents = files.ToDictionary(output => output.Path, output => output.Digest);

        var copies = task.Requirements.ToolOutputs?.GetCopiedFiles() ?? [];
        foreach (var (source, output) in copies)
        {
            if (contents.ContainsKey(output) && checkout.Sources.Listing.Contains(source))
                contents[output] = checkout.Digests.GetTargetState(source).Digest;
        }

        return contents;
    }

    private List<Conflict> RecordWrites(PlannedTask task, Dictionary<WorkspacePath, Digest> contents)
    {
        var conflicts = new List<Conflict>();
        lock (_lock)
        {
            foreach (var (path, content) in contents)
            {
                var wasWritten = _lastWrites.TryGetValue(path, out var lastWrite);
                if (wasWritten && lastWrite.Task.Project != task.Project && lastWrite.Content != content)
                    conflicts.Add(new Conflict(lastWrite.Task, path));

                _lastWrites[path] = new FileWrite(task, content);
            }
        }

        return conflicts;
    }

    private void Warn(PlannedTask task, PlannedTask otherTask, List<string> paths)
    {
        string[] ids = [otherTask.Id.Text, task.Id.Text];
        var taskList = string.Join(" and ", ids.Order(StringComparer.Ordinal));
        var pathList = Phrases.FormatList(paths, maxShown: MaxPathsInWarning);
        checkout.Notices.Warn(
            $"{taskList} write different content to {pathList}. Which one is left depends on their order. "
                + "Give the files different names, or the projects different output folders."
        );
    }

    /// <summary>Which task wrote a file, and the hash of what it wrote.</summary>
    private readonly record struct FileWrite(PlannedTask Task, Digest Content);

    /// <summary>A path at which an earlier task wrote other content.</summary>
    private readonly record struct Conflict(PlannedTask OtherTask, WorkspacePath Path);
}
