using Pando.Config.Blaze;
using Pando.Config.Turbo;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Config;

/// <summary>
/// Finds the workspace and its config files, and reads them as layers, of which a later one overrides an earlier one.
/// Beside its own files, pando reads those of two other task runners: Blaze and Turborepo.
/// </summary>
internal static class ConfigFiles
{
    /// <summary>The names that the workspace's config file may have.</summary>
    public static readonly string[] WorkspaceFileNames = ["pando.yaml", "pando.yml", "pando.json", "pando.jsonnet"];

    public static bool IsProjectFile(ReadOnlySpan<char> name) =>
        name is "pando.project.yaml" or "pando.project.yml" or "pando.project.json" or "pando.project.jsonnet";

    /// <summary>
    /// Finds the nearest folder at or above this one that has a config file. Without one, the workspace is the top of
    /// the git repository, or else this folder.
    /// </summary>
    public static string FindWorkspace(string start)
    {
        for (var folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            var hasConfigFile = WorkspaceFileNames.Any(name => File.Exists(Path.Join(folder, name)));
            if (hasConfigFile || BlazeFiles.FindWorkspaceFile(folder) is not null)
                return folder;
        }

        return GitRepository.FindTop(start) ?? start;
    }

    /// <summary>
    /// Reads the workspace's config files, except the <c>pando.project</c> files, which are read once the projects are
    /// known.
    /// </summary>
    /// <exception cref="UsageException">A file is missing or invalid.</exception>
    public static WorkspaceSettings Load(ConfigReader reader, ConfigOptions options)
    {
        RejectEmptyValues(options);

        var candidates = ListCandidates(reader.Root, options);
        var files = ChooseFiles(reader.Root, options, candidates);
        reader.AddWorkspaceWideFiles([.. candidates, .. files.Overlays]);
        var layers = ReadLayers(reader, files, options);

        // A Blaze workspace ignores turbo.json. turbo's concurrency is only a default, so it is the lowest layer.
        var turbo = files.Blaze is null ? TurboConfig.Read(reader) : null;
        if (turbo?.Globals.TranslateConcurrency() is { } concurrency)
            layers.Insert(0, new ConfigLayer(concurrency));

        var cache = layers.Select(layer => layer.Tree["cache"]).Aggregate(ConfigNode.Merge);
        return new WorkspaceSettings(layers, reader, new TurboForeignConfig(turbo))
        {
            Remote = RemoteCacheConfig.Read(cache),
            RecordedInputs = RecordedInputsFile.Read(reader),
            HasConfigFile = files.Main is not null || files.Overlays.Length > 0,
        };
    }

    private static void RejectEmptyValues(ConfigOptions options)
    {
        var hasEmptyFileName = options.ReplacementFile == "" || options.OverlayFiles.Contains("");
        if (hasEmptyFileName || options.Variables.Any(variable => variable.Text == ""))
            throw new UsageException("a flag that names a config file or a variable was given an empty value.");
    }

    /// <summary>Lists the full paths that the workspace's main config file may have.</summary>
    private static string[] ListCandidates(WorkspaceRoot root, ConfigOptions options)
    {
        if (options.ReplacementFile is not null)
            return [Path.GetFullPath(options.ReplacementFile, root.Folder)];

        return [.. WorkspaceFileNames.Select(name => Path.Join(root.Folder, name))];
    }

    private static ChosenFiles ChooseFiles(WorkspaceRoot root, ConfigOptions options, string[] candidates)
    {
        // A file that the command line names is read even if it is missing, so that the user gets an error.
        var hasReplacementFile = options.ReplacementFile is not null;
        var main = hasReplacementFile ? candidates[0] : FindOnlyExisting(root, candidates);
        var blaze = BlazeFiles.FindWorkspaceFile(root.Folder);
        string[] overlays = [.. options.OverlayFiles.Select(file => Path.GetFullPath(file))];

        if (!hasReplacementFile)
            return new ChosenFiles(main, blaze, overlays);

        // --config-path replaces both pando's file and Blaze's. The file that it names is read as Blaze's only if it is
        // the Blaze workspace file.
        if (main == blaze)
            return new ChosenFiles(Main: null, blaze, overlays);

        return new ChosenFiles(main, Blaze: null, overlays);
    }

    private static string? FindOnlyExisting(WorkspaceRoot root, string[] candidates)
    {
        var existing = Array.FindAll(candidates, file => IsFile(root, file));
        if (existing.Length > 1)
        {
            throw new UsageException(
                $"the workspace has both {Path.GetFileName(existing[0])} and {Path.GetFileName(existing[1])}. "
                    + "Keep one, or choose with --config-path."
            );
        }

        return existing.FirstOrDefault();
    }

    /// <summary>Reads the layers, from the lowest priority to the highest.</summary>
    private static List<ConfigLayer> ReadLayers(ConfigReader reader, ChosenFiles files, ConfigOptions options)
    {
        var layers = new List<ConfigLayer>();
        void AddFile(string file, bool isOverlay)
        {
            if (reader.Read(file, ConfigSchema.Workspace) is { } tree)
                layers.Add(new ConfigLayer(tree, isOverlay));
        }

        if (files.Blaze is not null)
            layers.Add(new ConfigLayer(BlazeWorkspace.CreateDefaults()));

        var userFile = Path.Join(UserFolders.Config, "config.yaml");
        if (IsFile(reader.Root, userFile))
            AddFile(userFile, isOverlay: false);

        if (files.Blaze is not null)
            layers.Add(new ConfigLayer(BlazeWorkspace.Translate(reader, files.Blaze, options.Variables)));
        if (files.Main is not null)
            AddFile(files.Main, isOverlay: false);

        foreach (var overlay in files.Overlays)
            AddFile(overlay, isOverlay: true);

        layers.Add(new ConfigLayer(ConfigSchema.Workspace.Validate(options.Flags, "the flags"), IsOverlay: true));
        return layers;
    }

    /// <summary>A broken link counts as a file, so that reading it gives an error.</summary>
    private static bool IsFile(WorkspaceRoot root, string path) =>
        root.FileSystem.GetStamp(path).Exists && root.FileSystem.GetTargetStamp(path).Kind != FileKind.Folder;

    /// <summary>The full paths of the files to read.</summary>
    /// <param name="Main">pando's own file for the workspace.</param>
    /// <param name="Blaze">Blaze's workspace file.</param>
    /// <param name="Overlays">The files of <c>--config</c>.</param>
    private sealed record ChosenFiles(string? Main, string? Blaze, string[] Overlays);
}
