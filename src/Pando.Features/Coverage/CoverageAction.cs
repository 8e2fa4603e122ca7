using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>
/// A project's <c>test</c> task, run with coverage. Whatever its tool writes becomes one LCOV file with paths from the workspace,
/// so that an entry is good in any checkout.
/// </summary>
internal sealed partial class CoverageAction(
    Workspace workspace,
    CoverageReader reports,
    Project project,
    TaskAction test
) : TaskAction
{
    public const string Name = "coverage";

    public override bool IsBuiltIn => test.IsBuiltIn;

    public override IEnumerable<string> Programs => test.Programs;

    private WorkspacePath Folder => StateFolder.Coverage.Child(StateFolder.NameFor(project.Place));

    /// <summary>Where the tool writes.</summary>
    private WorkspacePath Raw => new($"{StateFolder.Name}/measuring/{Folder.Name}");

    private CoverageSetup Instrument =>
        field ??= project.Discovered.GetCoverageSetup(test, workspace.Checkout.Root.Absolute(Raw))
            ?? new(test) { Lack = $"Give it a task '{Name}' whose outputs hold a report" };

    /// <summary>The project's own task of this name, or else its tests, with all that the config says of them. Null if it has neither.</summary>
    public static ProjectTask? Of(Workspace workspace, CoverageReader reports, Project project)
    {
        if (workspace.Tasks.Find(project, Name) is { Definition.Action: not null } own)
            return own;
        if (
            workspace.Tasks.Find(project, "test") is not { Definition.Action: { } test } task
            || (
                test.IsBuiltIn
                && project.Discovered.Checks().Any(check => check is { Name: CheckNames.Tests, Absent: not null })
            )
        )
        {
            return null;
        }

        var measured = new CoverageAction(workspace, reports, project, test);
        if (measured.Instrument.Lack is { } lack && project.Discovered.Problem is null)
            workspace.Checkout.Notices.Warn($"nothing measures the tests of {project}. {lack}.");
        return new(
            project,
            task.Definition with
            {
                Name = Name,
                Action = measured,
                Outputs = [.. task.Definition.Outputs, $"//{measured.Folder}/lcov.info"],
            }
        );
    }

    /// <summary>Whether a file is a test by its name, or by that of a folder in its project.</summary>
    public static bool IsTest(WorkspacePath file, Project owner) =>
        owner.Discovered.IsOnlyTests || (owner.Kind != "dotnet" && TestPath().IsMatch(file.Below(owner.Folder)));

    /// <summary>The reports that a task has left. One that declares no outputs may have left old ones too.</summary>
    public static IEnumerable<string> ReportsOf(ProjectTask task, WorkspaceRoot root, DateTime started) =>
        task.Definition.Action is CoverageAction measured
            ? [root.Absolute(measured.Folder.Child("lcov.info"))]
            : GlobSet
                .Find(
                    root,
                    [
                        task.Outputs.IsEmpty
                            ? GlobSet.Parse(task.Project.Folder, ["{cover,coverage,TestResults}/**", "*"])
                            : task.Outputs,
                    ]
                )
                .Order()
                .Select(root.Absolute)
                .Where(file =>
                    (!task.Outputs.IsEmpty || File.GetLastWriteTimeUtc(file) >= started.AddMilliseconds(-20))
                    && CoverageReader.IsLikely(file)
                );

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Instrument.Action.GetArguments(Measuring(call));

    public override CommandPaths FindPaths(WorkspacePath project, WorkspacePath folder) =>
        test.FindPaths(project, folder);

    public override IEnumerable<string> GetOperands(TaskCall call) => test.GetOperands(call);

    public override ActionRequirements GetRequirements(TaskCall call) => Instrument.Action.GetRequirements(call);

    public override bool Prepare(TaskCall call, ActionContext context) => Instrument.Action.Prepare(call, context);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        Instrument.Action.AddToKey(call, key);
        key.AddPlain(PartKind.Tool, "pando", PandoBuild.Version);
        key.AddSecret(
            PartKind.Definition,
            "way of measuring",
            Instrument.Arguments.Select(argument => argument.Replace(workspace.Checkout.Root.Folder, ""))
        );
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Measure(call, context));

    private ActionResult Measure(TaskCall call, ActionContext output)
    {
        var (checkout, hits) = (workspace.Checkout, new LineHits());
        checkout.State.Empty(Raw);
        checkout.State.Empty(Folder);
        var exitCode = output.Perform(Instrument.Action.CreateWork(Measuring(call))).ExitCode;
        if (exitCode != 0)
            return new(exitCode);

        try
        {
            foreach (
                var report in Disk.Walk(checkout.Root, Raw, _ => true)
                    .Select(checkout.Root.Absolute)
                    .Where(CoverageReader.IsLikely)
            )
            {
                hits.Add(reports.Read(report, checkout.Root.Relative(call.Folder)), file =>
                    !workspace.OwnersOf(file).Any(owner => IsTest(file, owner))
                );
            }
        }
        catch (UsageException error)
        {
            return output.Fail(error.Message);
        }

        File.WriteAllText(checkout.Root.Absolute(Folder.Child("lcov.info")), hits.ToLcov());
        return ActionResult.Success;
    }

    [GeneratedRegex(
        @"(?:\A|/)(?:(?:tests?|__tests__|spec)/|(?:test_[^/]*|conftest|tests?)\.\w+\z)|[._](?:test|spec)\.\w+\z"
    )]
    private static partial Regex TestPath();

    private TaskCall Measuring(TaskCall call) =>
        call.With([.. Instrument.Variables]) with
        {
            Arguments = [.. Instrument.Arguments, .. call.Arguments],
        };
}
