using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.Common;

/// <summary>Says which builds of a project's dependencies its built-in tasks and checks wait for.</summary>
/// <param name="kind">The kind of the project.</param>
internal sealed class BuildOrder(string kind)
{
    private const string DependencyBuilds = "^build";

    private static readonly TaskDependency[] AllBuilds = [new TaskDependency(DependencyBuilds)];

    /// <summary>A toolchain builds the dependencies of its own kind by itself, so only the others come first.</summary>
    private readonly TaskDependency[] _buildsOfOtherKinds =
    [
        new TaskDependency(DependencyBuilds) { Projects = SelectOtherKinds(kind) },
    ];

    public TaskDefinition AddDependencies(TaskDefinition task)
    {
        var dependencies = task.Name switch
        {
            "build" => AllBuilds,
            "test" or BundleAction.Name => _buildsOfOtherKinds,
            _ => [],
        };
        return task with { DependsOn = dependencies };
    }

    public CheckDefinition AddDependencies(CheckDefinition check)
    {
        var isCompiling = check.Name == CheckNames.Compiler || check.NeedsCompiler;
        return isCompiling ? check with { DependsOn = _buildsOfOtherKinds } : check;
    }

    /// <summary>Creates a project selector. It has no location, since it comes from no config file.</summary>
    private static MapNode SelectOtherKinds(string kind)
    {
        var otherKinds = ListNode.FromTexts(null!, ProjectKinds.All.Where(other => other != kind));
        return MapNode.Create(null!, ("kinds", otherKinds));
    }
}
