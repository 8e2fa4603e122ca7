using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>
/// Turns a plan into a graph of placeholder projects, one for each task, so that the code that draws a graph of
/// projects can draw tasks too.
/// </summary>
internal static class TaskGraphView
{
    /// <summary>Creates a node for each task that is not hidden, and maps it to the task's real project.</summary>
    public static Dictionary<Project, Project> CreateTaskNodes(List<PlannedTask> plan)
    {
        var taskNodes = plan.Where(task => !task.Definition.IsHidden)
            .OrderBy(task => task.Label.Text, StringComparer.Ordinal)
            .ToDictionary(task => task, CreateTaskNode);

        foreach (var (task, taskNode) in taskNodes)
        {
            taskNode.Dependencies.AddRange(FindVisibleDependencies(task).Select(dependency => taskNodes[dependency]));
            taskNode.Dependencies.Sort(Project.CompareByName);
            foreach (var dependency in taskNode.Dependencies)
                dependency.Dependents.Add(taskNode);
        }

        return taskNodes.ToDictionary(pair => pair.Value, pair => pair.Key.Project);
    }

    private static Project CreateTaskNode(PlannedTask task)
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
