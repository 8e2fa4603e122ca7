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

/// <summary>One entry under <c>releases.sets</c>: projects that are released together.</summary>
internal sealed class ReleaseSet(MapEntry entry, Settings settings)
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

    private ConfigNode? MixConfig => entry.Value["config"];

    /// <summary>The values in the set's config that are paths: its extra files and its Mix config.</summary>
    private IEnumerable<ConfigNode> PathNodes =>
        GetEntries("files").Select(file => file.Value).Append(MixConfig).OfType<ConfigNode>();

    public static List<ReleaseSet> All(Settings settings)
    {
        var entries = settings.Releases?["sets"]?.Entries ?? [];
        return [.. entries.Select(setEntry => new ReleaseSet(setEntry, settings))];
    }

    /// <summary>
    /// The version that all sets share, from the flag or else from the config. Null if neither has one.
    /// </summary>
    /// <exception cref="UsageException">The text is not a version, or the version's file is missing.</exception>
    public static string? Version(Settings settings, string? flagValue)
    {
        if (flagValue is not null)
            return ParseVersion(flagValue, origin: "--release-version");

        var versionNode = settings.Releases?["version"];
        if (versionNode?["file"] is { } fileNode)
        {
            var root = settings.Files.Root;
            var path = fileNode.Text!;
            var content = TextFile.TryRead(root.Absolute(root.ResolveFolder(WorkspacePath.Root, path)))
                ?? throw fileNode.Place.Error($"there is no file {path} to read the version from.");
            return ParseVersion(content, origin: path);
        }

        return versionNode?.Text is { } text ? ParseVersion(text, origin: $"{versionNode.Place}") : null;
    }

    /// <summary>The set's projects, in order of name.</summary>
    public List<Project> Projects(Workspace workspace)
    {
        var selected = workspace.Selectors.Of(entry.Value["projects"]!);
        return [.. workspace.Projects.Where(selected.Contains)];
    }

    /// <summary>Whether a file that the set names has changed, or the file that holds the version.</summary>
    public bool HasChanged(ChangeImpact impact)
    {
        var paths = PathNodes.Select(ResolvePath).ToList();
        if (settings.Releases!["version"]?["file"] is { } versionFile)
            paths.Add(ResolvePath(versionFile));
        if (MixConfig is not null)
            paths.AddRange(Graphs.Reachable([ResolvePath(MixConfig)], ReadMixImports));

        var patterns = new GlobSet([.. paths.Select(Glob.Literal)], []);
        return impact.Touches(new FileGroup(files: [], [patterns]));
    }

    /// <summary>
    /// The config layer for a release of this set. The builds before each bundle get the same MSBuild properties, so
    /// the cache keeps the builds of different sets apart.
    /// </summary>
    public ConfigNode Overlay(string version)
    {
        var properties = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["Version"] = version,
            ["PackageVersion"] = version,
            ["InformationalVersion"] = version,
            ["MinVerVersionOverride"] = version,
        };
        foreach (var property in GetEntries("properties"))
            properties[property.Key] = property.Value.Text!;

        if (!properties.Remove("Configuration", out var configuration))
            configuration = new DotNetSettings(settings).Properties().GetValueOrDefault("Configuration", "Release");

        var place = entry.Place;
        var dotnet = MapNode.Of(
            place,
            ("configuration", new ScalarNode(place, configuration)),
            ("properties", MapNode.OfTexts(place, properties.Select(pair => (pair.Key, pair.Value))))
        );
        return MapNode.Of(place, ("dotnet", dotnet));
    }

    /// <summary>The environment variables that every task of the release gets.</summary>
    public Dictionary<string, string> Variables(string version)
    {
        var variables = GetEntries("env").ToDictionary(variable => variable.Key, variable => variable.Value.Text!);
        variables["PANDO_RELEASE_VERSION"] = version;
        variables["PANDO_RELEASE_SET"] = Name;
        if (MixConfig is not null)
            variables[ReleaseInfo.ConfigVariable] = ResolvePath(MixConfig).Value;

        return variables;
    }

    /// <summary>Finds the bundle task of each project, and what those tasks need to know about the release.</summary>
    /// <exception cref="UsageException">A file is missing, or a project has nothing to bundle.</exception>
    public (List<ProjectTask> Tasks, ReleaseInfo Terms) Resolve(Workspace workspace, string version)
    {
        RejectMissingFiles();

        var place = entry.Value["projects"]!.Place;
        var tasks = Projects(workspace).ConvertAll(project => FindBundleTask(workspace, project, place));

        var allSets = All(settings);
        var releasedManifests = allSets
            .SelectMany(set => set.Projects(workspace))
            .Select(project => project.Manifest)
            .OfType<WorkspacePath>()
            .ToHashSet();
        new ReleaseWarnings(workspace, allSets, releasedManifests, version).Warn(tasks);
        if (tasks.Count == 0)
            throw place.Error($"the set '{Name}' has no project.");

        var mixConfig = MixConfig is null ? null : Root.Absolute(ResolvePath(MixConfig));
        return (tasks, new ReleaseInfo(Name, version, releasedManifests, mixConfig));
    }

    /// <summary>The version becomes part of a folder's name, so it must be valid there.</summary>
    private static string ParseVersion(string text, string origin)
    {
        var version = text.Trim();
        if (ConfigSchema.IsFileName(version) && version.All(char.IsAscii))
            return version;

        var excerpt = version[..Math.Min(version.Length, MaxQuotedVersionLength)].ReplaceLineEndings(" ");
        throw new UsageException(
            $"{origin}: '{excerpt}' is no version. Write one such as 1.4.0 or 2.0.0-rc.1, and nothing else."
        );
    }

    private static ProjectTask FindBundleTask(Workspace workspace, Project project, SourceLocation place)
    {
        if (project.IsAbsent)
            throw new UsageException(AbsentProjects.Advice(project.Name));

        if (workspace.Tasks.Find(project, BundleAction.Name) is not { } task)
        {
            throw place.Error(
                $"{project} has no task '{BundleAction.Name}'. Give it one with outputs, or take it out of the set."
            );
        }

        if (task is { Outputs.IsEmpty: true, Definition.Action: not (BundleAction or BrokenAction) })
        {
            throw place.Error(
                $"{task} declares no outputs, so there is nothing to gather. List them under its 'outputs'."
            );
        }

        return task;
    }

    private void RejectMissingFiles()
    {
        foreach (var node in PathNodes)
        {
            if (!Path.Exists(Root.Absolute(ResolvePath(node))))
                throw node.Place.Error($"{node.Text} does not exist. The path starts at the workspace.");
        }
    }

    private IEnumerable<MapEntry> GetEntries(string key) => entry.Value[key]?.Entries ?? [];

    private WorkspacePath ResolvePath(ConfigNode node) => Root.ResolveFolder(WorkspacePath.Root, node.Text!);

    private IEnumerable<WorkspacePath> ReadMixImports(WorkspacePath configFile)
    {
        var source = TextFile.TryRead(Root.Absolute(configFile)) ?? "";
        foreach (Match import in Regex.Matches(source, MixImportPattern))
        {
            // A name with interpolation, such as "#{config_env()}.exs", may mean any file of the folder.
            var path = import.Groups[1].Value;
            yield return path.Contains('#') ? configFile.Parent : Root.Resolve(configFile.Parent, path);
        }
    }
}
