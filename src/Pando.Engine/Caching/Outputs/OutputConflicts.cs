using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Warns where the tasks of two projects put different content at one path, so that the last one wins.</summary>
internal sealed class OutputConflicts(Checkout checkout)
{
    private readonly Lock _turn = new();
    private readonly Dictionary<WorkspacePath, (PlannedTask Task, Digest Content)> _written = [];

    /// <summary>Notes what a task has left, by running or from the cache.</summary>
    public void Add(PlannedTask task, IEnumerable<OutputFile> outputs)
    {
        if (task.RivalOutputs.Count == 0 || task.Project.IsWorkspace)
            return;

        var contents = IntendedContents(task, outputs);
        var clashes = new List<(PlannedTask Other, WorkspacePath Path)>();
        lock (_turn)
        {
            foreach (var (path, content) in contents)
            {
                if (
                    _written.TryGetValue(path, out var earlier)
                    && earlier.Task.Project != task.Project
                    && earlier.Content != content
                )
                {
                    clashes.Add((earlier.Task, path));
                }
                _written[path] = (task, content);
            }
        }

        foreach (var paths in clashes.GroupBy(clash => clash.Other, clash => clash.Path.Value))
        {
            var tasks = new[] { paths.Key.Id.Text, task.Id.Text }.Order(StringComparer.Ordinal);
            checkout.Notices.Warn(
                $"{string.Join(" and ", tasks)} write different content to {Phrases.Few([.. paths], most: 5)}. "
                    + "Which one is left depends on their order. Give the files different names, or the projects different output folders."
            );
        }
    }

    /// <summary>A tool that copies only what is newer may have left the other project's file in place of its own.</summary>
    private Dictionary<WorkspacePath, Digest> IntendedContents(PlannedTask task, IEnumerable<OutputFile> outputs)
    {
        var contents = outputs
            .Where(output => output.IsFile)
            .ToDictionary(output => output.Path, output => output.Digest);
        foreach (var (source, output) in task.Requirements.Outputs?.Copies() ?? [])
        {
            if (contents.ContainsKey(output) && checkout.Sources.Listing.Contains(source))
                contents[output] = checkout.Digests.Following(source).Digest;
        }

        return contents;
    }
}
