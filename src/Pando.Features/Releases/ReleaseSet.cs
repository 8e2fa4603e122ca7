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

/// <summary>One entry under <c>releases.sets</c>.</summary>
internal sealed class ReleaseSet(MapEntry entry, Settings settings)
{
    public string Name => entry.Key;

    public string? Description => entry.Value["description"]?.Text;

    /// <summary>Each place in a project's bundle, and the file or folder that is laid there.</summary>
    public IEnumerable<(WorkspacePath Place, WorkspacePath Source)> Files =>
        (entry.Value["files"]?.Entries ?? []).Select(file => (WorkspacePath.Root.Join(file.Key), PathOf(file.Value)));

    private WorkspaceRoot Root => settings.Files.Root;

    private bool HasVariables => entry.Value["env"] is not null;

    private ConfigNode? MixConfig => entry.Value["config"];

    private ConfigNode? VersionFile => settings.Releases!["version"]?["file"];

    private IEnumerable<ConfigNode> Named =>
        (entry.Value["files"]?.Entries ?? []).Select(file => file.Value).Append(MixConfig).OfType<ConfigNode>();

    public static List<ReleaseSet> All(Settings settings) =>
        [.. (settings.Releases?["sets"]?.Entries ?? []).Select(set => new ReleaseSet(set, settings))];

    /// <summary>The version that all sets share. Null if nothing gives one.</summary>
    /// <exception cref="UsageException">It is no version, or its file is missing.</exception>
    public static string? Version(Settings settings, string? given)
    {
        var (written, root) = (settings.Releases?["version"], settings.Files.Root);
        var (text, where) =
            given is not null ? (given, "--release-version")
            : written?["file"] is not { } file ? (written?.Text, $"{written?.Place}")
            : (
                TextFile.TryRead(root.Absolute(root.ResolveFolder(WorkspacePath.Root, file.Text!)))
                    ?? throw file.Place.Error($"there is no file {file.Text} to read the version from."),
                file.Text
            );
        return text?.Trim() is not { } version ? null
            : ConfigSchema.IsFileName(version) && version.All(char.IsAscii) ? version
            : throw new UsageException(
                $"{where}: '{version[..Math.Min(version.Length, 60)].ReplaceLineEndings(" ")}' is no version. Write one such as 1.4.0 or 2.0.0-rc.1, and nothing else."
            );
    }

    /// <summary>By name.</summary>
    public List<Project> Projects(Workspace workspace) =>
        [.. workspace.Projects.Where(workspace.Selectors.Of(entry.Value["projects"]!).Contains)];

    /// <summary>Whether one of its own files has changed, or the version's.</summary>
    public bool HasChanged(ChangeImpact impact) =>
        impact.Touches(
            new FileGroup(
                [],
                [
                    new(
                        [
                            .. Named
                                .Append(VersionFile)
                                .OfType<ConfigNode>()
                                .Select(node => Glob.Literal(PathOf(node))),
                            .. MixConfig is null ? [] : Imports(PathOf(MixConfig)).Select(Glob.Literal),
                        ],
                        []
                    ),
                ]
            )
        );

    /// <summary>What it lays over the config. The builds that a bundle stands on get the same properties, so the cache keeps sets apart.</summary>
    public ConfigNode Overlay(string version)
    {
        var properties = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["Version"] = version,
            ["PackageVersion"] = version,
            ["InformationalVersion"] = version,
            ["MinVerVersionOverride"] = version,
        };
        foreach (var property in entry.Value["properties"]?.Entries ?? [])
            properties[property.Key] = property.Value.Text!;
        var configuration = properties.Remove("Configuration", out var own)
            ? own
            : new DotNetSettings(settings).Properties().GetValueOrDefault("Configuration", "Release");
        return MapNode.Of(
            entry.Place,
            (
                "dotnet",
                MapNode.Of(
                    entry.Place,
                    ("configuration", new ScalarNode(entry.Place, configuration)),
                    ("properties", MapNode.OfTexts(entry.Place, properties.Select(pair => (pair.Key, pair.Value))))
                )
            )
        );
    }

    public Dictionary<string, string> Variables(string version)
    {
        var variables = (entry.Value["env"]?.Entries ?? []).ToDictionary(
            variable => variable.Key,
            variable => variable.Value.Text!
        );
        (variables["PANDO_RELEASE_VERSION"], variables["PANDO_RELEASE_SET"]) = (version, Name);
        if (MixConfig is not null)
            variables[ReleaseInfo.ConfigVariable] = PathOf(MixConfig).Value;
        return variables;
    }

    /// <exception cref="UsageException">A file is missing, or a project has nothing to bundle.</exception>
    public (List<ProjectTask> Tasks, ReleaseInfo Terms) Resolve(Workspace workspace, string version)
    {
        foreach (var missing in Named.Where(node => !Path.Exists(Root.Absolute(PathOf(node)))))
            throw missing.Place.Error($"{missing.Text} does not exist. The path starts at the workspace.");

        var place = entry.Value["projects"]!.Place;
        var tasks = Projects(workspace)
            .ConvertAll(project =>
                project.IsAbsent
                    ? throw new UsageException(AbsentProjects.Advice(project.Name))
                    : workspace.Tasks.Find(project, BundleAction.Name) switch
                    {
                        null => throw place.Error(
                            $"{project} has no task '{BundleAction.Name}'. Give it one with outputs, or take it out of the set."
                        ),
                        { Outputs.IsEmpty: true, Definition.Action: not (BundleAction or BrokenAction) } task =>
                            throw place.Error(
                                $"{task} declares no outputs, so there is nothing to gather. List them under its 'outputs'."
                            ),
                        var task => task,
                    }
            );

        var released = All(settings)
            .SelectMany(set => set.Projects(workspace))
            .Select(project => project.Manifest)
            .OfType<WorkspacePath>()
            .ToHashSet();
        Warn(workspace, tasks, released, version);
        return tasks.Count == 0
            ? throw place.Error($"the set '{Name}' has no project.")
            : (tasks, new(Name, version, released, MixConfig is null ? null : Root.Absolute(PathOf(MixConfig))));
    }

    private void Warn(Workspace workspace, List<ProjectTask> tasks, HashSet<WorkspacePath> released, string version)
    {
        var notices = workspace.Checkout.Notices;
        foreach (
            var project in tasks.Where(task => task.Definition.Action is BundleAction).Select(task => task.Project)
        )
        {
            var isPackage = project.Kind == "dotnet" && workspace.Tasks.Find(project, "publish") is null;
            foreach (
                var other in project.Dependencies.Where(other =>
                    isPackage
                    && other.Kind == "dotnet"
                    && !released.Contains(other.Manifest!.Value)
                    && workspace.Tasks.Find(other, "pack") is not null
                )
            )
            {
                notices.Warn(
                    $"the package of {project} will depend on {other} {version}, which no set releases. Add {other} to one."
                );
            }

            if (
                project.Kind == "node"
                && All(settings).Exists(set => set.HasVariables)
                && workspace.Tasks.Find(project, "build")
                    is { Outputs.IsEmpty: true, Definition.Action: not null } build
            )
            {
                notices.Warn(
                    $"{build} declares no outputs, so pando cannot remove what it built for another set. List them under its 'outputs'."
                );
            }
        }

        if (workspace.Checkout.Git?.Ask("status", "--porcelain", "--", Root.Folder) is [_, ..])
        {
            notices.Warn(
                "the work tree has uncommitted changes. They go into the release, though its commit lacks them."
            );
        }
    }

    private WorkspacePath PathOf(ConfigNode written) => Root.ResolveFolder(WorkspacePath.Root, written.Text!);

    private List<WorkspacePath> Imports(WorkspacePath config) =>
        Graphs.Reachable([config], file =>
            System
                .Text.RegularExpressions.Regex.Matches(
                    TextFile.TryRead(Root.Absolute(file)) ?? "",
                    "\"([^\"\n]+\\.exs)\""
                )
                .Select(import =>
                    import.Groups[1].Value.Contains('#')
                        ? file.Parent
                        : Root.Resolve(file.Parent, import.Groups[1].Value)
                )
        );
}
