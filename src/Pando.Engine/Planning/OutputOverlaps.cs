using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Engine.Planning;

/// <summary>Finds tasks whose outputs may be the same files, so that they neither run together nor take each other's files for their own.</summary>
internal static class OutputOverlaps
{
    public static void Mark(Workspace workspace, List<PlannedTask> plan)
    {
        var planned = plan.ToDictionary(task => task.Source);
        if (!plan.Exists(task => !task.Source.Outputs.IsEmpty || task.Requirements.Outputs is not null))
            return;

        // A task outside this run has its files on disk all the same.
        var declared = workspace
            .Projects.Append(workspace.Tasks.WorkspaceProject)
            .SelectMany(workspace.Tasks.Of)
            .ExceptBy(plan.Select(task => task.Id), task => task.Id)
            .Concat(planned.Keys)
            .Select(task => (Task: task, Set: task.Outputs));
        var areas = plan.Where(task => task.Requirements.Outputs is not null)
            .Select(task => (Task: task.Source, Set: task.Requirements.Outputs!.Area));
        var claims = declared
            .Concat(areas)
            .SelectMany(owner => owner.Set.Includes.Select(glob => (owner.Task, owner.Set, Glob: glob)))
            .ToList();
        var byStart = claims.ToLookup(claim => claim.Glob.Start);
        var seen = new HashSet<(ProjectTask, GlobSet)>();
        foreach (var inner in claims)
        {
            foreach (var outer in inner.Glob.Start.AndAbove().SelectMany(folder => byStart[folder]))
            {
                if (
                    outer.Task.Id == inner.Task.Id
                    || !outer.Glob.MayOverlap(inner.Glob)
                    || Array.Exists(outer.Set.Excludes, glob => glob.Covers(inner.Glob.Start))
                )
                {
                    continue;
                }
                foreach (var (own, rival) in new[] { (inner, outer), (outer, inner) })
                {
                    if (!planned.TryGetValue(own.Task, out var task) || !seen.Add((own.Task, rival.Set)))
                        continue;
                    task.RivalOutputs.Add(rival.Set);
                    task.Claims.Add(new ResourceClaim($"output {outer.Glob.Start}"));
                    var (first, second) =
                        string.CompareOrdinal(inner.Task.Id.Text, outer.Task.Id.Text) < 0
                            ? (inner.Task, outer.Task)
                            : (outer.Task, inner.Task);
                    workspace.Checkout.Notices.Debug(
                        $"{first} and {second} both claim outputs in {inner.Glob.Start}, so they never run together"
                    );
                }
            }
        }
    }
}
