using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// The <c>build</c> task. pando builds the referenced projects first, as tasks of their own, so this one normally
/// builds only its own project: in the worker (the MSBuild process that all builds share), or with <c>dotnet</c> if the
/// worker cannot run it. Where those earlier builds do not fit, it runs a full <c>dotnet build</c>, references
/// included, which is normally not cached.
/// </summary>
internal sealed class BuildAction(DotNetProject project, DotNetContext dotNet) : DotNetAction(project, dotNet)
{
    /// <summary>With no target named, MSBuild runs the project's default ones, as <c>dotnet build</c> does.</summary>
    private const string DefaultTargets = "";

    /// <summary>MSBuild treats these differently in a referenced project than in one that it builds directly.</summary>
    private static readonly string[] PropertiesNotPassedToReferences =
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

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        if (ExplainWhyReferencesMustBeBuilt(call) is not null)
            return CreateCommandLine(call, "build", GetPropertyOptions());

        return CreateCommandLine(call, "build", ["--no-restore", "--no-dependencies", .. GetPropertyOptions()]);
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        RequireCurrentEvaluation();
        base.AddToKey(call, key);

        // A build may record the MSBuild items that it passes to its dependents, so that they still get them after a
        // cache hit (see SharedItems). The records are extra outputs, so such a build needs a key of its own.
        if (DotNetContext.ShouldRecordItems(Project))
            key.AddPlain(KeyPartKind.Setting, "record of its items", "1");
        if (DotNetContext.NeedsCommitStamp(Project))
            key.AddPlain(KeyPartKind.Setting, "commit stamp", DotNetContext.CommitStamp);
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => BuildAndListOutputs(call, context));

    protected override ActionRequirements GetOwnRequirements(TaskCall call)
    {
        var whyMustBuildReferences = ExplainWhyReferencesMustBeBuilt(call);
        var msBuildClaim = whyMustBuildReferences is null ? MSBuildClaims.SharedWithBuilds : MSBuildClaims.Exclusive;

        // Builds may use the obj folders together, but not while dotnet format does.
        var foldersClaim = MSBuildClaims.IntermediateFolders with { SharingGroup = "build" };

        // Having to build the references rules out caching, unless arguments are the reason: a task with arguments can
        // still be cached, if the config declares its outputs.
        var whyUncacheable = call.Arguments.Count > 0 ? null : whyMustBuildReferences;
        return new ActionRequirements([msBuildClaim, foldersClaim], whyUncacheable, CreateOutputs());
    }

    private BuildOutputs CreateOutputs() =>
        new(DotNetContext.Checkout.Root, Evaluation, DotNetContext.IsPortable)
        {
            HasItemRecords = DotNetContext.ShouldRecordItems(Project),
        };

    private ActionResult BuildAndListOutputs(TaskCall call, ActionContext context)
    {
        var warnings = new CompilerWarnings(DotNetContext.Checkout.Root, Evaluation);
        var result = ActionResult.Failure;
        var exitCode = warnings.RunBuild(context, buildContext =>
        {
            result = Build(call, buildContext);
            return result.ExitCode;
        });

        // If MSBuild's list of written files cannot be read, the build is not cached, but it does not fail.
        IReadOnlyCollection<WorkspacePath>? writtenFiles = null;
        Disk.Try(() =>
        {
            writtenFiles = CreateOutputs().GetReportedFiles();
        });
        return result with { ExitCode = exitCode, WrittenFiles = writtenFiles };
    }

    private ActionResult Build(TaskCall call, ActionContext context)
    {
        // Set up the targets that record each project's items for its dependents. See SharedItems.
        foreach (var involved in DotNetProject.IncludePrerequisites([Project]))
            SharedItems.UpdateTargetsFile(involved, DotNetContext.ShouldRecordItems(involved));

        // A compiler server that the build started would stay under its filter.
        if (context.Observation is not null)
            StartCompilerServer(ProjectProperties);

        var tasksAssembly = Sdk.CanHostWorker ? DotNetContext.Workers.GetAssemblyPath() : null;
        var recordingCall = call.WithVariables((SharedItems.TasksAssemblyVariable, tasksAssembly));
        if (ExplainWhyReferencesMustBeBuilt(call) is { } whyMustBuildReferences)
        {
            // This command runs a restore of its own, so pando can no longer rely on its last one.
            DotNetContext.Restorer.Invalidate();
            return context.Execute(CreateDotNetCommand(recordingCall, whyMustBuildReferences));
        }

        if (ExplainWhyWorkerCannotRun(call) is { } whyWorkerCannotRun)
            return context.Execute(CreateDotNetCommand(recordingCall, whyWorkerCannotRun));

        return RunInWorker(DefaultTargets, SkipReferences, context);
    }

    /// <summary>
    /// Why the builds that pando ran for the references are not the ones that this project needs, so that
    /// <c>dotnet</c> must build the references too. Null if they are.
    /// </summary>
    private string? ExplainWhyReferencesMustBeBuilt(TaskCall call)
    {
        if (call.Arguments.Count > 0)
            return "it has arguments";

        var variable = call.OwnVariableNames.FirstOrDefault(name =>
            DotNetContext.Variables.AffectsProject(name, Evaluation)
        );
        if (variable is not null)
            return $"its env sets {variable}, which changes how the project is read";
        if (Project.Globals.ResponseFile.HasTargetSwitch)
            return "its response file names the targets to build";

        // A variant is a referenced project whose own response file sets other properties than this project's does.
        if (Project.Variants.Count > 0)
            return $"{Project.Variants[0].FileName} has another response file";
        if (FindReferenceInOtherSolution() is { } referenced)
            return $"{referenced.FileName} is built in another solution";

        if (!Sdk.CanHostWorker && HasReferenceThatAddsItems())
        {
            return "a target of one of its references adds items, "
                + $"and SDK {Sdk.Version} is too old for pando to record them";
        }

        return ExplainWhyDirectReferencesDiffer();
    }

    private bool HasReferenceThatAddsItems() =>
        Project
            .GetTransitiveReferences()
            .Any(referenced => referenced.Evaluation.HasFeature(ProjectFeatures.ChangesSharedItems));

    private string? ExplainWhyDirectReferencesDiffer()
    {
        if (Project.References.Count == 0)
            return null;
        if (PropertiesNotPassedToReferences.FirstOrDefault(ProjectProperties.ContainsKey) is { } property)
            return $"{property} means something else to a referenced project";

        foreach (var (referenced, buildChanges) in Project.References)
        {
            if (!referenced.IsInWorkspace)
                return $"it references {referenced.Manifest}, which is no project of the workspace";
            if (!buildChanges.All(change => HasNoEffect(change, referenced)))
                return $"its reference to {referenced.FileName} has properties of its own";
        }

        return null;
    }

    /// <summary>
    /// Whether one of <see cref="ProjectReference.BuildChanges"/> leaves the referenced project as pando has built it:
    /// it is <c>-Name</c> for a property that is not set, or <c>TargetFramework=X</c> for one of that project's own
    /// frameworks. <c>target Name</c> always has an effect.
    /// </summary>
    private bool HasNoEffect(string buildChange, DotNetProject referenced)
    {
        var nameAndValue = buildChange.Split('=', 2, StringSplitOptions.TrimEntries);
        var name = nameAndValue[0];
        if (nameAndValue.Length == 1)
            return name.StartsWith('-') && !ProjectProperties.ContainsKey(name[1..]);

        return name == "TargetFramework" && referenced.Evaluation.HasValue("TargetFramework", nameAndValue[1]);
    }

    /// <summary>
    /// A referenced project that reads a property such as <c>SolutionDir</c>, and would get another value for it in
    /// this project's build than in its own.
    /// </summary>
    private DotNetProject? FindReferenceInOtherSolution()
    {
        if (!Project.Globals.HasSolutionProperties && !Project.ReadsSolutionProperties)
            return null;

        return Project.GetTransitiveReferences().FirstOrDefault(WouldSeeOtherSolution);
    }

    private bool WouldSeeOtherSolution(DotNetProject referenced) =>
        GlobalProperties.SolutionPropertyNames.Any(name =>
            referenced.ReadsAnyProperty(name) && WouldGetOtherValue(referenced, name)
        );

    private bool WouldGetOtherValue(DotNetProject referenced, string solutionProperty)
    {
        // The value that this project's build would pass down, against the one that the reference was built with.
        var passedValue = Project.Globals.SolutionProperties.GetValueOrDefault(solutionProperty);
        if (referenced.Globals.SolutionProperties.TryGetValue(solutionProperty, out var ownValue))
            return passedValue != ownValue;
        if (passedValue is null)
            return false;
        if (solutionProperty != "SolutionDir")
            return true;

        // The referenced project may set SolutionDir to the same folder by itself.
        var passedFolder = Evaluation.GetFullPath(Uri.UnescapeDataString(passedValue));
        return !referenced.Evaluation.GetPaths(solutionProperty).Contains(passedFolder, PathCase.Comparer);
    }
}
