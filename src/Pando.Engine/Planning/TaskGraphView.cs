using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>A plan as a graph of projects, one for each task, so that whatever draws projects can draw it.</summary>
internal static class TaskGraphView
{
    /// <summary>Each stand-in, with the project that its task is of.</summary>
    public static Dictionary<Project, Project> Of(List<PlannedTask> plan)
    {
        var nodes = plan.Where(task => !task.Definition.IsHidden)
            .OrderBy(task => task.Label.Text, StringComparer.Ordinal)
            .ToDictionary(
                task => task,
                task => new Project(
                    task.Label.Text,
                    new(task.Project.Kind, task.Label.Text, task.Project.Folder, task.Project.Manifest)
                    {
                        Description = task.Definition.Description ?? Shell.Show(task.Argv),
                        Tags = task.Project.Tags,
                    },
                    ProjectSettings.None
                )
            );
        foreach (var (task, node) in nodes)
        {
            node.Dependencies.AddRange(
                Graphs
                    .Reachable(task.Dependencies, next => next.Definition.IsHidden ? next.Dependencies : [])
                    .Select(nodes.GetValueOrDefault)
                    .OfType<Project>()
            );
            node.Dependencies.Sort(Project.ByName);
            node.Dependencies.ForEach(dependency => dependency.Dependents.Add(node));
        }

        return nodes.ToDictionary(pair => pair.Value, pair => pair.Key.Project);
    }
}
