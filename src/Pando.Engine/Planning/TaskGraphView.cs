using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>Turns a plan into a graph of stand-in projects, so that whatever draws projects can draw tasks.</summary>
internal static class TaskGraphView
{
    /// <summary>Creates a stand-in for each task that is not hidden, and maps it to the task's real project.</summary>
    public static Dictionary<Project, Project> CreateStandIns(List<PlannedTask> plan)
    {
        var standIns = plan.Where(task => !task.Definition.IsHidden)
            .OrderBy(task => task.Label.Text, StringComparer.Ordinal)
            .ToDictionary(task => task, CreateStandIn);

        foreach (var (task, standIn) in standIns)
        {
            standIn.Dependencies.AddRange(FindVisibleDependencies(task).Select(dependency => standIns[dependency]));
            standIn.Dependencies.Sort(Project.CompareByName);
            foreach (var dependency in standIn.Dependencies)
                dependency.Dependents.Add(standIn);
        }

        return standIns.ToDictionary(pair => pair.Value, pair => pair.Key.Project);
    }

    private static Project CreateStandIn(PlannedTask task)
    {
        var name = task.Label.Text;
        var discovered = new DiscoveredProject(task.Project.Kind, name, task.Project.Folder, task.Project.Manifest)
        {
            Description = task.Definition.Description ?? Shell.FormatCommand(task.Argv),
            Tags = task.Project.Tags,
        };
        return new Project(name, discovered, ProjectSettings.None);
    }

    /// <summary>A hidden dependency is replaced by its own dependencies.</summary>
    private static IEnumerable<PlannedTask> FindVisibleDependencies(PlannedTask task) =>
        Graphs
            .FindReachable(task.Dependencies, next => next.Definition.IsHidden ? next.Dependencies : [])
            .Where(dependency => !dependency.Definition.IsHidden);
}
