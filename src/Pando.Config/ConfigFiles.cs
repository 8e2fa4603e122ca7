using Pando.Config.Blaze;
using Pando.Config.Turbo;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Config;

/// <summary>What the command line says about the configuration.</summary>
/// <param name="InPlace">A file to read in place of the workspace's, from the workspace.</param>
/// <param name="OnTop">Files to lay over it, from the current folder.</param>
/// <param name="Flags">Settings that flags make, laid over all files.</param>
/// <param name="Variables">Overrides of a Blaze workspace's variables, in order.</param>
internal sealed record ConfigOptions(
    string? InPlace,
    IReadOnlyList<string> OnTop,
    ConfigNode Flags,
    IReadOnlyList<VariableOverride> Variables
);

/// <summary>Finds the workspace and its config files, and puts them in order.</summary>
internal static class ConfigFiles
{
    public static readonly string[] Names = ["pando.yaml", "pando.yml", "pando.json", "pando.jsonnet"];

    public static bool IsProjectFile(ReadOnlySpan<char> name) =>
        name is "pando.project.yaml" or "pando.project.yml" or "pando.project.json" or "pando.project.jsonnet";

    /// <summary>The nearest folder at or above this one with a config file; else the git top level; else this folder.</summary>
    public static string FindWorkspace(string start)
    {
        for (var folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Names.Any(name => File.Exists(Path.Join(folder, name))) || BlazeWorkspace.FileIn(folder) is not null)
                return folder;
        }

        return GitRepository.FindTop(start) ?? start;
    }

    /// <exception cref="UsageException">A file is missing or wrong.</exception>
    public static Settings Load(ConfigReader reader, ConfigOptions choice)
    {
        if (choice.InPlace == "" || choice.OnTop.Contains("") || choice.Variables.Any(variable => variable.Text == ""))
            throw new UsageException("a flag that names a config file or a variable was given an empty value.");

        var root = reader.Root.Folder;
        bool Exists(string file) =>
            reader.Root.FileSystem.GetStamp(file).Exists
            && reader.Root.FileSystem.GetTargetStamp(file).Kind != FileKind.Folder;

        string[] own = choice.InPlace is { } chosen
            ? [Path.GetFullPath(chosen, root)]
            : [.. Names.Select(name => Path.Join(root, name))];
        var present = own.Where(file => choice.InPlace is not null || Exists(file)).ToList();
        if (present.Count > 1)
        {
            throw new UsageException(
                $"the workspace has both {Path.GetFileName(present[0])} and {Path.GetFileName(present[1])}. Keep one, or choose with --config-path."
            );
        }

        var blaze =
            BlazeWorkspace.FileIn(root) is { } found && (choice.InPlace is null || present.Remove(found))
                ? found
                : null;
        string[] onTop = [.. choice.OnTop.Select(file => Path.GetFullPath(file))];
        reader.Governs([.. own, .. onTop]);
        IEnumerable<ConfigLayer> Read(IEnumerable<string> files, bool isOverlay = false) =>
            files
                .Select(file => reader.Read(file, ConfigSchema.Workspace))
                .OfType<ConfigNode>()
                .Select(tree => new ConfigLayer(tree, isOverlay));

        List<ConfigLayer> layers =
        [
            .. Read(new[] { Path.Join(UserFolders.Config, "config.yaml") }.Where(Exists)),
            .. blaze is null
                ? Array.Empty<ConfigLayer>()
                : [new(new BlazeWorkspace(reader, blaze, choice.Variables).Translate())],
            .. Read(present),
            .. Read(onTop, isOverlay: true),
            new(ConfigSchema.Workspace.Check(choice.Flags, "the flags"), IsOverlay: true),
        ];
        if (blaze is not null)
            layers.Insert(0, new(BlazeWorkspace.Defaults));

        var turbo = blaze is null ? TurboConfig.Read(reader) : null;
        if (turbo?.Globals.TranslateConcurrency() is { } concurrency)
            layers.Insert(0, new(concurrency));
        var cache = layers.Select(layer => layer.Tree["cache"]).Aggregate(ConfigNode.Merge);
        return new(layers, reader, new TurboForeignConfig(turbo))
        {
            Remote = RemoteCacheConfig.Read(cache),
            HasOwnFile = present.Count + onTop.Length > 0,
        };
    }
}
