using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>
/// <c>pack</c> and <c>publish</c>. Like the dotnet commands, they default to Release and bring their references up to date
/// themselves, so that what is shipped carries the current commit, and not that of a build which came from the cache.
/// </summary>
internal sealed class ReleaseAction(DotNetProject project, DotNetRun run, ReleaseAction.Verb verb) : DotNetAction(project, run)
{
    public static readonly Verb Pack = new("pack", "Pack", "_IsPacking", "PackRelease");
    public static readonly Verb Publish = new("publish", "Publish", "_IsPublishing", "PublishRelease");

    protected override IReadOnlyDictionary<string, string> Properties
    {
        get
        {
            var properties = new SortedDictionary<string, string>(Shared.Properties.ToDictionary(), StringComparer.OrdinalIgnoreCase) { [verb.Marker] = "true" };
            if (Evaluation.Has(verb.DefaultsToRelease))
                properties.TryAdd("Configuration", "Release");
            return properties;
        }
    }

    public override IReadOnlyList<string> Argv(TaskCall call) => Dotnet(call, verb.Command, PropertyOptions());

    public override int Run(TaskCall call, TaskOutput output)
    {
        if (WhyNotWorker(call) is not { } why)
            return RunInWorker(verb.Target, Properties, output);
        Shared.Restorer.Unsettle();
        return RunPlain(call, Argv(call), output, why);
    }

    protected override TaskNeeds Needs(TaskCall call) =>
        new([WhyNotWorker(call) is null ? Alone with { SharedAs = $"{verb.Command} {Properties.GetValueOrDefault("Configuration")}" } : Alone]);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        key.Show(PartKind.Setting, "commit stamp", Shared.Commit);
    }

    internal sealed record Verb(string Command, string Target, string Marker, string DefaultsToRelease);
}
