using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.Common;

/// <summary>
/// Sets the <c>dependsOn</c> of a project's built-in tasks and checks, so that they wait for the builds of the projects
/// that it depends on.
/// </summary>
/// <param name="kind">The kind of the project, such as <c>cargo</c>.</param>
internal sealed class BuildOrder(string kind)
{
    /// <summary>
    /// In <c>dependsOn</c>, this means the <c>build</c> task of each project that this one depends on.
    /// </summary>
    private const string DependencyBuilds = "^build";

    private static readonly TaskDependency[] AllBuilds = [new TaskDependency(DependencyBuilds)];

    /// <summary>A toolchain builds the dependencies of its own kind by itself, so only the others come first.</summary>
    private readonly TaskDependency[] _buildsOfOtherKinds =
    [
        new TaskDependency(DependencyBuilds) { Projects = SelectOtherKinds(kind) },
    ];

    /// <summary>
    /// Makes <c>build</c> wait for all those builds, and <c>test</c> and <c>bundle</c> for those of other kinds. Any
    /// other task waits for none.
    /// </summary>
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

    /// <summary>Makes a check that compiles wait for the builds of the dependencies of other kinds.</summary>
    public CheckDefinition AddDependencies(CheckDefinition check)
    {
        var isCompiling = check.Name == CheckNames.Compiler || check.NeedsCompiler;
        return isCompiling ? check with { DependsOn = _buildsOfOtherKinds } : check;
    }

    /// <summary>Creates the project selector <c>{kinds: [...]}</c> with every other kind.</summary>
    private static MapNode SelectOtherKinds(string kind)
    {
        var otherKinds = ListNode.FromTexts(SourceLocation.BuiltIn, ProjectKinds.All.Where(other => other != kind));
        return MapNode.Create(SourceLocation.BuiltIn, ("kinds", otherKinds));
    }
}
