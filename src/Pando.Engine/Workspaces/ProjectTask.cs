using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>One task of one project.</summary>
internal sealed class ProjectTask(Project project, TaskDefinition definition)
{
    public Project Project => project;

    public TaskDefinition Definition => definition;

    /// <summary>The id under which the cache stores it.</summary>
    public TaskId Id { get; init; } = new(project.IsWorkspace ? null : project.Name, definition.Name);

    /// <summary>
    /// The id under which it is reported, which is usually <see cref="Id"/>. A check of <c>pando check</c> may run a
    /// task, as <c>compiler</c> runs <c>build</c>. It then has its own label but that task's id, so the two share their
    /// cache entries.
    /// </summary>
    public TaskId Label
    {
        get => field ?? Id;
        init;
    }

    /// <summary>The declared outputs, without the files among them that <c>inputs</c> lists by name.</summary>
    public GlobSet Outputs
    {
        get => field ??= ParseOutputs();
        init;
    }

    public override string ToString() => Label.Text;

    private GlobSet ParseOutputs()
    {
        var outputs = GlobSet.Parse(project.Folder, definition.Outputs);
        var listsNoInputs = definition.Inputs is [TaskDefinition.DefaultInputsToken];
        if (outputs.IsEmpty || listsNoInputs)
            return outputs;

        // A pattern that is written the same in both lists stays an output.
        var inputs = GlobSet.Parse(project.Folder, [.. definition.Inputs.Except(definition.Outputs)]);
        var inputsAmongOutputs = inputs.Includes.Where(glob => glob.IsLiteral && outputs.Matches(glob.Start));
        return outputs with { Excludes = [.. outputs.Excludes, .. inputsAmongOutputs] };
    }
}
