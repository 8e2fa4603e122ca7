using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// <c>pack</c> and <c>publish</c>. Like the dotnet commands, they default to Release and bring their references up to date
/// themselves, so that what is shipped carries the current commit, and not that of a build which came from the cache.
/// </summary>
internal sealed class ReleaseAction(DotNetProject project, DotNetContext run, ReleaseAction.Verb verb)
    : DotNetAction(project, run)
{
    public static readonly Verb Pack = new("pack", "Pack", "_IsPacking", "PackRelease", "PackageOutputPath");
    public static readonly Verb Publish = new("publish", "Publish", "_IsPublishing", "PublishRelease", "PublishDir");

    /// <summary>The folder to write to, in place of the project's own.</summary>
    public string? Into { get; init; }

    protected override IReadOnlyDictionary<string, string> Properties
    {
        get
        {
            var properties = new SortedDictionary<string, string>(
                Shared.Properties.ToDictionary(),
                StringComparer.OrdinalIgnoreCase
            )
            {
                [verb.Marker] = "true",
            };
            if (Evaluation.Has(verb.DefaultsToRelease))
                properties.TryAdd("Configuration", "Release");
            return properties;
        }
    }

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Dotnet(call, verb.Command, PropertyOptions(WithFolder(Shared.Properties)));

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Run(call, context));

    private ActionResult Run(TaskCall call, ActionContext output)
    {
        var why = WhyNotWorker(call);
        if (why is not null)
            Shared.Restorer.Unsettle();
        var result = why is null
            ? RunInWorker(verb.Target, WithFolder(new Dictionary<string, string>()), output)
            : output.Perform(CreatePlainWork(call, why));
        return result.Passed && call.Release is { } release && OtherVersion(release.Version) is { } found
            ? output.Fail(release.Differs(Project.Manifest, found))
            : result;
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([
            WhyNotWorker(call) is null && Into is null
                ? Alone with
                {
                    SharedAs = $"{verb.Command} {Properties.GetValueOrDefault("Configuration")}",
                }
                : Alone,
        ]);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        key.AddPlain(PartKind.Setting, "commit stamp", Shared.Commit);
    }

    private Dictionary<string, string> WithFolder(IReadOnlyDictionary<string, string> properties) =>
        new(
            Into is null
                ? properties
                : properties
                    .Where(pair => pair.Key != verb.Folder)
                    .Append(new(verb.Folder, DotNetContext.Escape(Into + Path.DirectorySeparatorChar)))
        );

    /// <summary>A package that takes the version from git sets it in a target, which overrides any property.</summary>
    private string? OtherVersion(string wanted) =>
        Project.TakesVersionFromGit
        && Evaluation.Paths("TargetPath").FirstOrDefault(File.Exists) is { } assembly
        && System.Diagnostics.FileVersionInfo.GetVersionInfo(assembly).ProductVersion?.Split('+')[0] is { } found
        && found != wanted.Split('+')[0]
            ? found
            : null;

    internal sealed record Verb(string Command, string Target, string Marker, string DefaultsToRelease, string Folder);
}
