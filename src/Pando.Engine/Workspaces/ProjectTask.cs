using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>One task of one project.</summary>
internal sealed class ProjectTask(Project project, TaskDefinition definition)
{
    public Project Project => project;

    public TaskDefinition Definition => definition;

    /// <summary>What the cache knows it by.</summary>
    public TaskId Id { get; init; } = new(project.IsWorkspace ? null : project.Name, definition.Name);

    /// <summary>What it is reported as. A check that runs a task has a name of its own, and shares the task's entries.</summary>
    public TaskId Label
    {
        get => field ?? Id;
        init;
    }

    /// <summary>The declared ones. A file among them that is listed by name as an input is none.</summary>
    public GlobSet Outputs
    {
        get => field ??= FindOutputs();
        init;
    }

    public override string ToString() => Label.Text;

    private GlobSet FindOutputs() =>
        GlobSet.Parse(project.Folder, definition.Outputs) is var outputs
        && (outputs.IsEmpty || definition.Inputs is [TaskDefinition.DefaultInputs])
            ? outputs
            : outputs with
            {
                Excludes =
                [
                    .. outputs.Excludes,
                    .. GlobSet
                        .Parse(project.Folder, [.. definition.Inputs.Except(definition.Outputs)])
                        .Includes.Where(glob => glob.IsLiteral && outputs.Matches(glob.Start)),
                ],
            };
}
