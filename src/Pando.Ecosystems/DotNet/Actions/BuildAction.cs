using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Builds one project, whose references have been built already.</summary>
internal sealed class BuildAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    /// <summary>MSBuild gives a referenced project other values of these than it gives the one that it was asked to build.</summary>
    private static readonly string[] NotPassedOn =
    [
        "RuntimeIdentifier",
        "TargetFramework",
        "SelfContained",
        "OutputPath",
        "OutDir",
        "BaseOutputPath",
        "IntermediateOutputPath",
        "BaseIntermediateOutputPath",
    ];

    public override bool IsCacheableByDefault => true;

    private BuildOutputs Outputs =>
        new(Shared.Checkout.Root, Evaluation, Shared.IsPortable) { HasRecords = Shared.RecordsItems(Project) };

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Dotnet(
            call,
            "build",
            WhyWithReferences(call) is null
                ? ["--no-restore", "--no-dependencies", .. PropertyOptions()]
                : PropertyOptions()
        );

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        RequireCurrentEvaluation();
        base.AddToKey(call, key);
        if (Shared.RecordsItems(Project))
            key.AddPlain(PartKind.Setting, "record of its items", "1");
        if (Shared.StampOf(Project) is { } stamp)
            key.AddPlain(PartKind.Setting, "commit stamp", stamp);
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => BuildAndReport(call, context));

    protected override ActionRequirements GetOwnRequirements(TaskCall call)
    {
        var why = WhyWithReferences(call);
        return new(
            [why is null ? AmongBuilds : Alone, Intermediate with { SharedAs = "build" }],
            call.Arguments.Count > 0 ? null : why,
            Outputs
        );
    }

    private ActionResult BuildAndReport(TaskCall call, ActionContext context)
    {
        var warnings = new CompilerWarnings(Shared.Checkout.Root, Evaluation);
        var exitCode = warnings.Around(context, watched => Build(call, watched).ExitCode);

        // A list that cannot be read costs the cache entry, and not the build.
        IReadOnlyCollection<WorkspacePath>? written = null;
        Disk.Try(() => written = Outputs.Reported());
        return new(exitCode) { WrittenFiles = written };
    }

    private ActionResult Build(TaskCall call, ActionContext output)
    {
        foreach (var part in Graphs.Reachable([Project], next => next.Prerequisites))
            SharedItems.Install(part, Shared.RecordsItems(part));

        var recording = call.With((SharedItems.TasksProperty, Sdk.CanHostWorker ? Shared.Workers.Assembly : null));
        if (WhyWithReferences(call) is { } why)
        {
            Shared.Restorer.Unsettle();
            return output.Perform(CreatePlainWork(recording, why));
        }

        // With no target named, MSBuild runs the project's default ones, as dotnet build does.
        return WhyNotWorker(call) is { } reason
            ? output.Perform(CreatePlainWork(recording, reason))
            : RunInWorker("", WithoutReferences, output);
    }

    /// <summary>Why the builds that pando ran before are not the ones that this project needs, so that dotnet must do its references too.</summary>
    private string? WhyWithReferences(TaskCall call)
    {
        if (call.Arguments.Count > 0)
            return "it has arguments";
        if (call.OwnVariables.FirstOrDefault(name => Shared.Variables.Reads(Evaluation, name)) is { } variable)
            return $"its env sets {variable}, which changes how the project is read";
        if (Project.Globals.Response.NamesTargets)
            return "its response file names the targets to build";
        if (Project.Variants.FirstOrDefault() is { } variant)
            return $"{variant.FileName} has another response file";
        if (WithOtherSolution() is { } other)
            return $"{other.FileName} is built in another solution";
        if (
            !Sdk.CanHostWorker
            && Project
                .WithReferences()
                .Skip(1)
                .Any(below => below.Evaluation.Features.HasFlag(ProjectFeatures.ChangesSharedItems))
        )
        {
            return $"a target of one of its references adds items, and SDK {Sdk.Version} is too old for pando to record them";
        }
        if (Project.References.Count > 0 && NotPassedOn.FirstOrDefault(ProjectProperties.ContainsKey) is { } property)
            return $"{property} means something else to a referenced project";

        foreach (var (referenced, properties) in Project.References)
        {
            if (!referenced.IsInWorkspace)
                return $"it references {referenced.Manifest}, which is no project of the workspace";
            if (!properties.All(setting => ChangesNothing(setting, referenced)))
                return $"its reference to {referenced.FileName} has properties of its own";
        }

        return null;
    }

    /// <summary>A project below this one that would see another solution from here than in its own build.</summary>
    private DotNetProject? WithOtherSolution()
    {
        if (Project.Globals.FromSolution.Count == 0 && !Project.ReadsAny(GlobalProperties.SolutionNames))
            return null;

        bool Differs(DotNetProject below, string name)
        {
            var passed = Project.Globals.FromSolution.GetValueOrDefault(name);
            if (below.Globals.FromSolution.TryGetValue(name, out var own))
                return passed != own;
            return passed is not null
                && !(
                    name == "SolutionDir"
                    && below.Evaluation.Paths(name).Contains(Evaluation.FullPath(Uri.UnescapeDataString(passed)))
                );
        }

        return Project
            .WithReferences()
            .Skip(1)
            .FirstOrDefault(below =>
                GlobalProperties.SolutionNames.Any(name => below.ReadsAny(name) && Differs(below, name))
            );
    }

    private bool ChangesNothing(string setting, DotNetProject referenced) =>
        setting.Split('=', 2, StringSplitOptions.TrimEntries) switch
        {
            [['-', .. var removed]] => !ProjectProperties.ContainsKey(removed),
            ["TargetFramework", var framework] => referenced.Evaluation.Has("TargetFramework", framework),
            _ => false,
        };
}
