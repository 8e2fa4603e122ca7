using Pando.Config.Syntax;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Config;

/// <summary>What the command line says about the configuration.</summary>
/// <param name="InPlace">A file to read in place of the workspace's, from the workspace.</param>
/// <param name="OnTop">Files to lay over it, from the current folder.</param>
/// <param name="Flags">Settings that flags make, laid over all files.</param>
internal sealed record ConfigChoice(string? InPlace, IReadOnlyList<string> OnTop, ConfigNode? Flags);

/// <summary>Finds the workspace and its config files, and merges them in order.</summary>
internal static class ConfigFiles
{
    private static readonly string[] Names = ["pando.yaml", "pando.yml", "pando.json"];

    /// <summary>The nearest folder at or above this one with a config file; else the git top level; else this folder.</summary>
    public static string FindWorkspace(string start)
    {
        for (var folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Names.Any(name => File.Exists(Path.Join(folder, name))))
                return folder;
        }

        return GitRepository.FindTop(start) ?? start;
    }

    /// <exception cref="UsageException">A file is missing or wrong.</exception>
    public static Settings Load(WorkspaceRoot root, ConfigChoice choice)
    {
        string[] own = choice.InPlace is { } chosen ? [Path.GetFullPath(chosen, root.Folder)] : [.. Names.Select(name => Path.Join(root.Folder, name))];
        var present = own.Where(file => choice.InPlace is not null || File.Exists(file)).ToList();
        if (present.Count > 1)
            throw new UsageException($"the workspace has both {Path.GetFileName(present[0])} and {Path.GetFileName(present[1])}. Keep one, or choose with --config-path.");

        string[] onTop = [.. choice.OnTop.Select(file => Path.GetFullPath(file))];
        var user = new[] { Path.Join(UserFolders.Config, "config.yaml") }.Where(File.Exists);
        var layers = user.Concat(present).Concat(onTop).Select(file => Check(Parse(root, file))).Append(Check(choice.Flags));
        return new(layers.Aggregate(ConfigNode.Merge), [.. own, .. onTop]);
    }

    private static ConfigNode? Check(ConfigNode? layer) => layer is null or Scalar { Value: null } ? null : Schema.Workspace.Check(layer, "the config");

    private static ConfigNode Parse(WorkspaceRoot root, string file)
    {
        var name = root.Relative(file) is { IsOutside: false } inside ? inside.Value : file;
        var source = new Source(name, TextFile.TryRead(file) ?? throw new UsageException($"there is no config file at {file}."));
        return Path.GetExtension(file).ToLowerInvariant() is ".json" or ".jsonc" ? JsonSyntax.Parse(source) : YamlSyntax.Parse(source);
    }
}
