using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Engine.Planning;

/// <summary>
/// Finds tasks whose outputs may be the same files, so that they neither run together nor store each other's files.
/// </summary>
internal sealed class OutputOverlaps
{
    private readonly Workspace _workspace;
    private readonly Dictionary<ProjectTask, PlannedTask> _planned;
    private readonly HashSet<(ProjectTask Task, GlobSet OtherOutputs)> _recorded = [];

    private OutputOverlaps(Workspace workspace, List<PlannedTask> plan)
    {
        _workspace = workspace;
        _planned = plan.ToDictionary(task => task.Source);
    }

    /// <summary>
    /// Tells each planned task which outputs overlap its own. Two such tasks also get an exclusive claim on the same
    /// path, which keeps them from running at the same time.
    /// </summary>
    public static void Mark(Workspace workspace, List<PlannedTask> plan)
    {
        if (!plan.Exists(task => !task.Source.Outputs.IsEmpty || task.Requirements.ToolOutputs is not null))
            return;

        var overlaps = new OutputOverlaps(workspace, plan);
        var patterns = ListOutputPatterns(workspace, plan);
        var patternsByStart = patterns.ToLookup(pattern => pattern.Glob.Start);

        // A pattern's start is its path up to the first wildcard. Two patterns can overlap only if one of them, the
        // outer one, starts at or above the other.
        foreach (var inner in patterns)
        {
            foreach (var outer in inner.Glob.Start.SelfAndAncestors().SelectMany(folder => patternsByStart[folder]))
            {
                if (MayOverlap(inner, outer))
                    overlaps.RecordOverlap(inner, outer);
            }
        }
    }

    private static List<OutputPattern> ListOutputPatterns(Workspace workspace, List<PlannedTask> plan)
    {
        // A task outside this run counts too, because its files may be on disk.
        var tasksOutsidePlan = workspace
            .Projects.Append(workspace.Tasks.WorkspaceProject)
            .SelectMany(workspace.Tasks.GetAll)
            .ExceptBy(plan.Select(task => task.Id), task => task.Id);

        var patterns = new List<OutputPattern>();
        foreach (var task in tasksOutsidePlan.Concat(plan.Select(task => task.Source)))
            AddPatterns(patterns, task, task.Outputs);

        foreach (var task in plan)
        {
            // A tool that keeps track of its own outputs, as MSBuild does, may write anywhere in its area.
            if (task.Requirements.ToolOutputs is { } toolOutputs)
                AddPatterns(patterns, task.Source, toolOutputs.WritableArea);
        }

        return patterns;
    }

    private static void AddPatterns(List<OutputPattern> patterns, ProjectTask task, GlobSet outputs)
    {
        foreach (var glob in outputs.Includes)
            patterns.Add(new OutputPattern(task, outputs, glob));
    }

    private static bool MayOverlap(OutputPattern inner, OutputPattern outer)
    {
        if (outer.Task.Id == inner.Task.Id || !outer.Glob.MayOverlap(inner.Glob))
            return false;

        return !outer.Outputs.Excludes.Any(exclusion => exclusion.Covers(inner.Glob.Start));
    }

    private void RecordOverlap(OutputPattern inner, OutputPattern outer)
    {
        var isNewForInner = TryAddOverlap(inner.Task, outer.Outputs, outer.Glob.Start);
        var isNewForOuter = TryAddOverlap(outer.Task, inner.Outputs, outer.Glob.Start);
        if (!isNewForInner && !isNewForOuter)
            return;

        // Notices drops a repeated message, so a fixed order of the two names reports each pair once.
        var isInnerFirst = string.CompareOrdinal(inner.Task.Id.Text, outer.Task.Id.Text) < 0;
        var names = isInnerFirst ? $"{inner.Task} and {outer.Task}" : $"{outer.Task} and {inner.Task}";
        _workspace.Checkout.Notices.Debug(
            $"{names} both claim outputs in {inner.Glob.Start}, so they never run together"
        );
    }

    /// <summary>Returns false if the task is not in the plan, or knows of these outputs already.</summary>
    private bool TryAddOverlap(ProjectTask source, GlobSet otherOutputs, WorkspacePath sharedPath)
    {
        if (!_planned.TryGetValue(source, out var task) || !_recorded.Add((source, otherOutputs)))
            return false;

        task.OverlappingOutputs.Add(otherOutputs);
        task.Claims.Add(new ResourceClaim($"output {sharedPath}"));
        return true;
    }

    /// <summary>One pattern among a task's outputs, with the set that it belongs to.</summary>
    private readonly record struct OutputPattern(ProjectTask Task, GlobSet Outputs, Glob Glob);
}
