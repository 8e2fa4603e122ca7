using System.Text.RegularExpressions;
using Pando.Config;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Releases;

/// <summary>A file or folder of the workspace that is added to each project's bundle.</summary>
/// <param name="Destination">Its path inside the project's bundle.</param>
/// <param name="Source">Its path in the workspace.</param>
internal sealed record ExtraFile(WorkspacePath Destination, WorkspacePath Source);

/// <summary>
/// One entry under <c>releases.sets</c>: projects that are released together, with the files, environment variables and
/// MSBuild properties for their release. Each project's <c>bundle</c> task produces its part.
/// </summary>
internal sealed class ReleaseSet(MapEntry entry, WorkspaceSettings settings)
{
    private const int MaxQuotedVersionLength = 60;

    /// <summary>Matches a quoted path of an Elixir script, as in <c>import_config "prod.exs"</c>.</summary>
    private const string MixImportPattern = "\"([^\"\n]+\\.exs)\"";

    public string Name => entry.Key;

    public string? Description => entry.Value["description"]?.Text;

    public IEnumerable<ExtraFile> ExtraFiles =>
        GetEntries("files").Select(file => new ExtraFile(WorkspacePath.Root.Join(file.Key), ResolvePath(file.Value)));

    public bool HasEnvironmentVariables => entry.Value["env"] is not null;

    private WorkspaceRoot Root => settings.Files.Root;

    /// <summary>The path of the Elixir config file that the set gives its Mix releases, if any.</summary>
    private ConfigNode? MixConfig => entry.Value["config"];

    /// <summary>The values in the set's config that are paths: its extra files and its Mix config.</summary>
    private IEnumerable<ConfigNode> PathNodes =>
        GetEntries("files").Select(file => file.Value).Append(MixConfig).OfType<ConfigNode>();

    public static List<ReleaseSet> ReadAll(WorkspaceSettings settings)
    {
        var entries = settings.Releases?["sets"]?.Entries ?? [];
        return [.. entries.Select(setEntry => new ReleaseSet(setEntry, settings))];
    }

    /// <summary>
    /// The version that all sets share, from the flag or else from the config. Null if neither has one.
    /// </summary>
    /// <exception cref="UsageException">The text is not a version, or the version's file is missing.</exception>
    public static string? ReadVersion(WorkspaceSettings settings, string? flagValue)
    {
        if (flagValue is not null)
            return ParseVersion(flagValue, origin: "--release-version");

        var versionNode = settings.Releases?["version"];
        if (versionNode?["file"] is { } fileNode)
        {
            var root = settings.Files.Root;
            var path = fileNode.Text!;
            var content = root.TryReadText(root.ResolveConfigPath(WorkspacePath.Root, path))
                ?? throw fileNode.Location.CreateError($"there is no file {path} to read the version from.");
            return ParseVersion(content, origin: path);
        }

        return versionNode?.Text is { } text ? ParseVersion(text, origin: $"{versionNode.Location}") : null;
    }

    /// <summary>The set's projects, in order of name.</summary>
    public List<Project> GetProjects(Workspace workspace)
    {
        var selected = workspace.Selectors.Resolve(entry.Value["projects"]!);
        return [.. workspace.Projects.Where(selected.Contains)];
    }

    /// <summary>Whether a file that the set names has changed, or the file that holds the version.</summary>
    public bool HasChanged(ChangeImpact impact)
    {
        var paths = PathNodes.Select(ResolvePath).ToList();
        if (settings.Releases!["version"]?["file"] is { } versionFile)
            paths.Add(ResolvePath(versionFile));
        if (MixConfig is not null)
            paths.AddRange(Graphs.FindReachable([ResolvePath(MixConfig)], ReadMixImports));

        var patterns = new GlobSet([.. paths.Select(Glob.ForPath)], []);
        return impact.HasChangedInputs(new FileGroup(files: [], [patterns]));
    }

    /// <summary>
    /// The config to lay over the workspace's for a release of this set: the MSBuild configuration and properties, the
    /// version included. They apply to the builds before each bundle too, so the cache keeps the builds of different
    /// sets apart.
    /// </summary>
    public ConfigNode CreateConfigOverlay(string version)
    {
        var properties = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["Version"] = version,
            ["PackageVersion"] = version,
            ["InformationalVersion"] = version,
            ["MinVerVersionOverride"] = version,
        };

        // The set's own properties win over those above.
        foreach (var property in GetEntries("properties"))
            properties[property.Key] = property.Value.Text!;

        // The configuration is a setting of its own. It is the set's, or else the workspace's, or else Release.
        if (!properties.Remove("Configuration", out var configuration))
            configuration = new DotNetSettings(settings).GetProperties().GetValueOrDefault("Configuration", "Release");

        var place = entry.Location;
        var dotnet = MapNode.Create(
            place,
            ("configuration", new ScalarNode(place, configuration)),
            ("properties", MapNode.FromTexts(place, properties.Select(pair => (pair.Key, pair.Value))))
        );
        return MapNode.Create(place, ("dotnet", dotnet));
    }

    /// <summary>The environment variables that every task of the release gets.</summary>
    public Dictionary<string, string> GetEnvironmentVariables(string version)
    {
        var variables = GetEntries("env").ToDictionary(variable => variable.Key, variable => variable.Value.Text!);
        variables["PANDO_RELEASE_VERSION"] = version;
        variables["PANDO_RELEASE_SET"] = Name;
        if (MixConfig is not null)
            variables[ReleaseInfo.ConfigVariable] = ResolvePath(MixConfig).Value;

        return variables;
    }

    /// <summary>
    /// Finds the bundle task of each project, and what those tasks need to know about the release. It also prints the
    /// warnings of <see cref="ReleaseWarnings"/>.
    /// </summary>
    /// <exception cref="UsageException">A file is missing, or a project has nothing to bundle.</exception>
    public ResolvedRelease Resolve(Workspace workspace, string version)
    {
        RejectMissingFiles();

        var place = entry.Value["projects"]!.Location;
        var tasks = GetProjects(workspace).ConvertAll(project => FindBundleTask(workspace, project, place));

        var allSets = ReadAll(settings);
        var releasedManifests = allSets
            .SelectMany(set => set.GetProjects(workspace))
            .Select(project => project.Manifest)
            .OfType<WorkspacePath>()
            .ToHashSet();
        new ReleaseWarnings(workspace, allSets, releasedManifests, version).Warn(tasks);
        if (tasks.Count == 0)
            throw place.CreateError($"the set '{Name}' has no project.");

        var mixConfig = MixConfig is null ? null : Root.ToAbsolute(ResolvePath(MixConfig));
        return new ResolvedRelease(tasks, new ReleaseInfo(Name, version, releasedManifests, mixConfig));
    }

    /// <summary>The version becomes part of a folder's name, so it must be valid there.</summary>
    private static string ParseVersion(string text, string origin)
    {
        var version = text.Trim();
        if (ConfigSchema.IsPortableFileName(version) && version.All(char.IsAscii))
            return version;

        var excerpt = version[..Math.Min(version.Length, MaxQuotedVersionLength)].ReplaceLineEndings(" ");
        throw new UsageException(
            $"{origin}: '{excerpt}' is no version. Write one such as 1.4.0 or 2.0.0-rc.1, and nothing else."
        );
    }

    private static ProjectTask FindBundleTask(Workspace workspace, Project project, SourceLocation place)
    {
        if (project.IsAbsent)
            throw new UsageException(AbsentProjects.DescribeAbsence(project.Name));

        if (workspace.Tasks.Find(project, BundleAction.Name) is not { } task)
        {
            throw place.CreateError(
                $"{project} has no task '{BundleAction.Name}'. Give it one with outputs, or take it out of the set."
            );
        }

        if (task is { Outputs.IsEmpty: true, Definition.Action: not (BundleAction or BrokenAction) })
        {
            throw place.CreateError(
                $"{task} declares no outputs, so there is nothing to gather. List them under its 'outputs'."
            );
        }

        return task;
    }

    private void RejectMissingFiles()
    {
        foreach (var node in PathNodes)
        {
            if (!Path.Exists(Root.ToAbsolute(ResolvePath(node))))
                throw node.Location.CreateError($"{node.Text} does not exist. The path starts at the workspace.");
        }
    }

    private IEnumerable<MapEntry> GetEntries(string key) => entry.Value[key]?.Entries ?? [];

    private WorkspacePath ResolvePath(ConfigNode node) => Root.ResolveConfigPath(WorkspacePath.Root, node.Text!);

    private IEnumerable<WorkspacePath> ReadMixImports(WorkspacePath configFile)
    {
        var source = Root.ReadTextOrEmpty(configFile);
        foreach (Match import in Regex.Matches(source, MixImportPattern))
        {
            // A name with interpolation, such as "#{config_env()}.exs", may mean any file of the folder.
            var path = import.Groups[1].Value;
            yield return path.Contains('#') ? configFile.Parent : Root.Resolve(configFile.Parent, path);
        }
    }
}
