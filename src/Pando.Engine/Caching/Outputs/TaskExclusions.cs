using Pando.Engine.Planning;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// The patterns with <c>!</c> in a task's <c>inputs</c> and <c>outputs</c>, which outrank what is observed. Outside the
/// workspace, a pattern may start with <c>/</c> or <c>~/</c>.
/// </summary>
internal sealed class TaskExclusions(PlannedTask task)
{
    private GlobSet Inputs => field ??= Parse(task.Definition.Inputs);

    private GlobSet Outputs => field ??= Parse(task.Definition.Outputs);

    private Glob[] OutsidePatterns =>
        field ??= [.. task.Definition.Inputs.Concat(task.Definition.Outputs).SelectMany(ParseOutside)];

    public bool IsEmpty => Inputs.Excludes.Length == 0 && Outputs.Excludes.Length == 0;

    public bool IsExcludedInput(WorkspacePath path) => Inputs.IsExcluded(path);

    public bool IsExcludedOutput(WorkspacePath path) => Outputs.IsExcluded(path);

    /// <summary>Whether either list leaves out a path that is not in the workspace.</summary>
    public bool IsExcludedOutside(string fullPath, WorkspaceRoot root)
    {
        if (IsEmpty && OutsidePatterns.Length == 0)
            return false;

        var relative = root.ToRelative(fullPath);
        var fromTop = new WorkspacePath(fullPath.TrimStart('/'));
        return IsExcludedInput(relative)
            || IsExcludedOutput(relative)
            || Array.Exists(OutsidePatterns, glob => glob.Matches(fromTop));
    }

    /// <summary>Writes the pattern that leaves out a path, as the task's config would have it.</summary>
    public string FormatPattern(WorkspacePath path)
    {
        var folder = task.Project.Folder;
        var pattern = folder.Contains(path) && folder != path ? $"!{path.RelativeTo(folder)}" : $"!//{path}";

        // A pattern has no escape, so a brace is matched by a wildcard.
        return pattern.Replace('{', '?').Replace('}', '?');
    }

    private static IEnumerable<Glob> ParseOutside(string pattern) =>
        pattern switch
        {
            ['!', '/', not '/', ..] => Glob.Parse(WorkspacePath.Root, pattern[2..]),
            ['!', '~', '/', ..] => Glob.Parse(
                new WorkspacePath(Disk.GetRealPath(UserFolders.Home).TrimStart('/')),
                pattern[3..]
            ),
            _ => [],
        };

    private GlobSet Parse(IReadOnlyList<string> patterns) =>
        patterns.Any(IsExclusion)
            ? GlobSet.Parse(task.Project.Folder, [.. patterns.Where(IsExclusion)])
            : GlobSet.Empty;

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');
}
