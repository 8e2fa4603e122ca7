using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>
/// Runs a project's <c>test</c> task with coverage. Whatever the tool writes is converted to one LCOV file with paths
/// relative to the workspace, so that a cache entry is valid in any checkout.
/// </summary>
internal sealed class CoverageAction(Workspace workspace, CoverageReader reader, Project project, TaskAction test)
    : TaskAction
{
    public const string Name = "coverage";

    /// <summary>File timestamps come from a coarser clock, and may be a little earlier than the task's start.</summary>
    private const int TimestampToleranceMilliseconds = 20;

    public override bool IsBuiltIn => test.IsBuiltIn;

    public override IEnumerable<string> Programs => test.Programs;

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private WorkspacePath OutputFolder =>
        StateFolder.Coverage.Child(StateFolder.CreateUniqueName(project.ManifestOrFolder));

    private WorkspacePath LcovFile => OutputFolder.Child("lcov.info");

    /// <summary>Where the test tool writes its own reports.</summary>
    private WorkspacePath RawReportFolder => new($"{StateFolder.Name}/measuring/{OutputFolder.Name}");

    /// <summary>How the project's ecosystem turns coverage on. If it cannot, the tests run as they are.</summary>
    private CoverageSetup Setup =>
        field ??= project.Discovered.GetCoverageSetup(test, Root.ToAbsolute(RawReportFolder))
            ?? new CoverageSetup(test) { MissingToolAdvice = $"Give it a task '{Name}' whose outputs hold a report" };

    /// <summary>
    /// The project's own <c>coverage</c> task or, if it has none, its <c>test</c> task with coverage turned on. Null if
    /// it has neither. It warns if the tests can run but no tool would measure them.
    /// </summary>
    public static ProjectTask? FindOrCreateTask(Workspace workspace, CoverageReader reader, Project project)
    {
        if (workspace.Tasks.Find(project, Name) is { Definition.Action: not null } ownTask)
            return ownTask;
        if (workspace.Tasks.Find(project, "test") is not { Definition.Action: { } testAction } testTask)
            return null;
        if (testAction.IsBuiltIn && HasNoTests(project))
            return null;

        var action = new CoverageAction(workspace, reader, project, testAction);
        if (action.Setup.MissingToolAdvice is { } advice && project.Discovered.LoadError is null)
            workspace.Checkout.Notices.Warn($"nothing measures the tests of {project}. {advice}.");

        var definition = testTask.Definition with
        {
            Name = Name,
            Action = action,
            Outputs = [.. testTask.Definition.Outputs, $"//{action.LcovFile}"],
        };
        return new ProjectTask(project, definition);
    }

    /// <summary>The full paths of the reports that a task has written.</summary>
    public static IEnumerable<string> FindReports(ProjectTask task, WorkspaceRoot root, DateTime startedAt)
    {
        if (task.Definition.Action is CoverageAction action)
            return [root.ToAbsolute(action.LcovFile)];

        if (!task.Outputs.IsEmpty)
            return FindFiles(root, task.Outputs).Where(CoverageReader.LooksLikeReport);

        // With no declared outputs, nothing removes old reports. So only those written during the task count.
        var usualPlaces = GlobSet.Parse(task.Project.Folder, ["{cover,coverage,TestResults}/**", "*"]);
        var earliest = startedAt.AddMilliseconds(-TimestampToleranceMilliseconds);
        return FindFiles(root, usualPlaces)
            .Where(file => File.GetLastWriteTimeUtc(file) >= earliest && CoverageReader.LooksLikeReport(file));
    }

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Setup.Action.GetArguments(EnableCoverage(call));

    public override CommandPaths FindCommandPaths(WorkspacePath project, WorkspacePath folder) =>
        test.FindCommandPaths(project, folder);

    public override IEnumerable<string> GetOperands(TaskCall call) => test.GetOperands(call);

    public override ActionRequirements GetRequirements(TaskCall call) => Setup.Action.GetRequirements(call);

    public override bool Prepare(TaskCall call, ActionContext context) => Setup.Action.Prepare(call, context);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        Setup.Action.AddToKey(call, key);
        key.AddPlain(KeyPartKind.Tool, "pando", PandoBuild.Version);

        // The checkout's path is removed, so that the cache key is the same in every checkout.
        var portableArguments = Setup.Arguments.Select(argument => argument.Replace(Root.Folder, ""));
        key.AddSecret(KeyPartKind.Definition, "way of measuring", portableArguments);
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Measure(call, context));

    private static bool HasNoTests(Project project) =>
        project.Discovered.GetChecks().Any(check => check is { Name: CheckNames.Tests, WhyAbsent: not null });

    private static IEnumerable<string> FindFiles(WorkspaceRoot root, GlobSet patterns) =>
        GlobSet.Find(root, [patterns]).Order().Select(root.ToAbsolute);

    private TaskCall EnableCoverage(TaskCall call)
    {
        var withVariables = call.WithVariables(Setup.Variables);
        return withVariables with { Arguments = [.. Setup.Arguments, .. call.Arguments] };
    }

    private ActionResult Measure(TaskCall call, ActionContext context)
    {
        workspace.Checkout.State.ResetFolder(RawReportFolder);
        workspace.Checkout.State.ResetFolder(OutputFolder);

        var exitCode = context.Execute(Setup.Action.CreateWork(EnableCoverage(call))).ExitCode;
        if (exitCode != 0)
            return new ActionResult(exitCode);

        LineHits hits;
        try
        {
            hits = MergeRawReports(workingFolder: Root.ToRelative(call.Folder));
        }
        catch (UsageException error)
        {
            return context.Fail(error.Message);
        }

        File.WriteAllText(Root.ToAbsolute(LcovFile), hits.ToLcov());
        return ActionResult.Success;
    }

    private LineHits MergeRawReports(WorkspacePath workingFolder)
    {
        bool IsProductCode(WorkspacePath file) =>
            !workspace.FindOwners(file).Any(owner => TestFiles.IsTest(file, owner));

        var hits = new LineHits();
        var files = Disk.Walk(Root, RawReportFolder, _ => true).Select(Root.ToAbsolute);
        foreach (var report in files.Where(CoverageReader.LooksLikeReport))
            hits.Add(reader.Read(report, workingFolder), IsProductCode);

        return hits;
    }
}
