using System.Diagnostics;
using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// The <c>pack</c> and <c>publish</c> tasks. Like the dotnet commands, they default to Release and build their
/// references themselves, so what is shipped carries the current commit and not that of a cached build. Under <c>pando
/// release</c>, they also fail if the version that the project takes from git is not the release's.
/// </summary>
internal sealed class ReleaseAction(DotNetProject project, DotNetContext dotNet, ReleaseCommand command)
    : DotNetAction(project, dotNet)
{
    /// <summary>The folder to write to, in place of the project's own.</summary>
    public string? OutputFolder { get; init; }

    protected override IReadOnlyDictionary<string, string> TaskProperties
    {
        get
        {
            var runProperties = DotNetContext.Properties.ToDictionary();
            var properties = new SortedDictionary<string, string>(runProperties, StringComparer.OrdinalIgnoreCase);
            properties[command.MarkerProperty] = "true";
            if (Evaluation.IsTrue(command.ReleaseProperty))
                properties.TryAdd("Configuration", "Release");

            return properties;
        }
    }

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        var properties = new Dictionary<string, string>(DotNetContext.Properties);
        SetOutputFolder(properties);
        return CreateCommandLine(call, command.Verb, GetPropertyOptions(properties));
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        key.AddPlain(KeyPartKind.Setting, "commit stamp", DotNetContext.CommitStamp);
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => RunAndCheckVersion(call, context));

    protected override ActionRequirements GetOwnRequirements(TaskCall call)
    {
        // Only tasks with the same global properties may run together, and an output folder is a property of one task.
        var canRunBesideOthers = ExplainWhyWorkerCannotRun(call) is null && OutputFolder is null;
        if (!canRunBesideOthers)
            return new ActionRequirements([MSBuildClaims.Exclusive]);

        var sharedAs = $"{command.Verb} {TaskProperties.GetValueOrDefault("Configuration")}";
        return new ActionRequirements([MSBuildClaims.Exclusive with { SharingGroup = sharedAs }]);
    }

    private static string RemoveBuildMetadata(string version) => version.Split('+')[0];

    private ActionResult RunAndCheckVersion(TaskCall call, ActionContext context)
    {
        var result = Run(call, context);
        if (!result.Passed || call.Release is not { } release)
            return result;

        var versionFromGit = ReadVersionFromGit();
        if (versionFromGit is null || versionFromGit == RemoveBuildMetadata(release.Version))
            return result;

        return context.Fail(release.DescribeVersionMismatch(Project.Manifest, versionFromGit));
    }

    private ActionResult Run(TaskCall call, ActionContext context)
    {
        if (ExplainWhyWorkerCannotRun(call) is { } reason)
        {
            // This command runs a restore of its own.
            DotNetContext.Restorer.Invalidate();
            return context.Execute(CreateDotNetCommand(call, reason));
        }

        var extraProperties = new Dictionary<string, string>();
        SetOutputFolder(extraProperties);
        return RunInWorker(command.Target, extraProperties, context);
    }

    private void SetOutputFolder(Dictionary<string, string> properties)
    {
        if (OutputFolder is not null)
        {
            properties[command.OutputFolderProperty] = MSBuildProperties.Escape(
                OutputFolder + Path.DirectorySeparatorChar
            );
        }
    }

    /// <summary>
    /// The version of the built assembly, if a package such as MinVer took it from git. Such a package sets it in a
    /// target, which overrides the release's version property.
    /// </summary>
    private string? ReadVersionFromGit()
    {
        if (!Project.TakesVersionFromGit)
            return null;
        if (Evaluation.GetPaths("TargetPath").FirstOrDefault(File.Exists) is not { } assembly)
            return null;

        var version = FileVersionInfo.GetVersionInfo(assembly).ProductVersion;
        return version is null ? null : RemoveBuildMetadata(version);
    }
}
