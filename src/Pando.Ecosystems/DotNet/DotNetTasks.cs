using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Model.Actions;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>Defines the built-in tasks of one project.</summary>
/// <param name="project">The project.</param>
/// <param name="dotNet">What the .NET tasks share.</param>
/// <param name="problem">Why the project cannot be evaluated, or null if it can. Every task fails with it.</param>
internal sealed class DotNetTasks(DotNetProject project, DotNetContext dotNet, string? problem)
{
    private readonly BrokenAction? _brokenAction = problem is null ? null : new BrokenAction(problem);

    private bool IsPublishableProgram
    {
        get
        {
            var evaluation = project.Evaluation;
            var isProgram = evaluation.HasValue("OutputType", "Exe") || evaluation.HasValue("OutputType", "WinExe");
            return isProgram && !evaluation.HasValue("IsPublishable", "false");
        }
    }

    public IEnumerable<TaskDefinition> Define(bool isTestProject)
    {
        yield return CreateTask("restore", new RestoreAction(project, dotNet));

        // "^build" means the build tasks of the projects that this one depends on.
        yield return CreateTask("build", new BuildAction(project, dotNet), "^build");
        yield return CreateTask("format", FormatAction.CreateFix(project, dotNet));
        yield return CreateTask("clean", new CleanAction(project, dotNet));

        // A project that cannot be evaluated gets every task. It may have tests, which must not be skipped silently.
        var isBroken = _brokenAction is not null;
        if (isBroken || isTestProject)
            yield return CreateTask("test", new TestAction(project, dotNet), "build");

        var canPack = isBroken || (!isTestProject && project.Evaluation.IsTrue("IsPackable"));
        if (canPack)
            yield return CreateTask("pack", new ReleaseAction(project, dotNet, ReleaseCommand.Pack), "build");

        var canPublish = isBroken || (!isTestProject && IsPublishableProgram);
        if (canPublish)
            yield return CreateTask("publish", new ReleaseAction(project, dotNet, ReleaseCommand.Publish), "build");

        if (canPack || canPublish)
            yield return CreateTask(BundleAction.Name, CreateBundleAction(canPublish), "build");
    }

    /// <summary>The <c>bundle</c> task publishes a program, or packs anything else, into the bundle's folder.</summary>
    private BundleAction CreateBundleAction(bool canPublish)
    {
        // A .NET tool is a program, but it is shipped as a package.
        var shouldPublish = canPublish && !project.Evaluation.IsTrue("PackAsTool");
        var command = shouldPublish ? ReleaseCommand.Publish : ReleaseCommand.Pack;
        return new BundleAction(dotNet.Checkout, project.Manifest, (folder, _) =>
            new ReleaseAction(project, dotNet, command) { OutputFolder = folder }
        );
    }

    private TaskDefinition CreateTask(string name, TaskAction action, params string[] dependsOn) =>
        new(name, _brokenAction ?? action) { DependsOn = [.. dependsOn.Select(task => new TaskDependency(task))] };
}
