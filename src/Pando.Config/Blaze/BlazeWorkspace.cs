using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Blaze;

/// <summary>Translates a Blaze workspace file, and its projects' files, into one layer of pando's own settings.</summary>
internal sealed class BlazeWorkspace(ConfigReader reader, string file, IReadOnlyList<VariableOverride> overrides)
{
    private static readonly string[] Extensions = [".json", ".yml", ".yaml", ".jsonnet"];
    private static readonly SourceLocation Implied = new(new("Blaze's defaults", ""), 0, 0);

    public static ConfigNode Defaults =>
        MapNode.Of(
            Implied,
            ("discover", ScalarNode.Of(Implied, false)),
            ("builtInTasks", ScalarNode.Of(Implied, false)),
            (
                "settings",
                MapNode.Of(
                    Implied,
                    ("parallelism", new ScalarNode(Implied, "none")),
                    ("resolutionParallelism", new ScalarNode(Implied, "none"))
                )
            )
        );

    /// <summary>The files that could hold a document, of which the first that exists does.</summary>
    public static IEnumerable<string> Candidates(string folder, string stem) =>
        Extensions.Select(extension => Path.Join(folder, stem + extension));

    /// <summary>The Blaze workspace file in a folder. Nx, editors and others have files of the same name.</summary>
    public static string? FileIn(string folder) =>
        Candidates(folder, "workspace")
            .FirstOrDefault(candidate =>
            {
                if (TextFile.TryRead(candidate) is not { } text)
                    return false;
                try
                {
                    return candidate.EndsWith(".jsonnet", StringComparison.Ordinal)
                        ? text.Contains("projects", StringComparison.Ordinal)
                            || Directory.Exists(Path.Join(folder, ".blaze"))
                        : (
                            candidate.EndsWith(".json", StringComparison.Ordinal)
                                ? JsonParser.Parse(new("", text))
                                : YamlParser.Parse(new("", text))
                        )
                            is var tree
                            && tree["name"]?.Text is not null
                            && tree["version"] is null
                            && (tree["projects"] is MapNode || Directory.Exists(Path.Join(folder, ".blaze")));
                }
                catch (UsageException)
                {
                    return text.Contains("projects", StringComparison.Ordinal)
                        && text.Contains("name", StringComparison.Ordinal)
                        && !File.Exists(Path.Join(folder, "nx.json"));
                }
            });

    /// <summary>Blaze's expressions match any part of a name.</summary>
    public static ConfigNode? Selector(ConfigNode? selector) =>
        selector is not MapNode
            ? selector
            : MapNode.Of(
                selector.Place,
                selector.Entries.Select(entry =>
                    entry.Key == "tags"
                        ? entry
                        : entry with
                        {
                            Value = ListNode.Of(
                                entry.Value.Place,
                                entry.Value.Texts.Select(pattern => $".*(?:{pattern}).*")
                            ),
                        }
                )
            );

    /// <exception cref="UsageException">A file is wrong.</exception>
    public ConfigNode Translate()
    {
        var root = reader.Root.Folder;
        var scope = BlazeScope.Open(reader, overrides);
        var workspace = BlazeSchema.Workspace.Check(scope.Read(file), "the workspace");
        reader.Governs(Candidates(root, "workspace"));
        if (BlazeTemplate.MissingHelperIn(workspace) is { } missing)
            throw missing.Place.Error(missing.Text!);

        var format = Path.GetExtension(file) switch
        {
            ".json" => "Json",
            ".jsonnet" => "Jsonnet",
            _ => "Yaml",
        };
        var described = ConfigNode.Merge(
            workspace,
            MapNode.OfTexts(
                workspace.Place,
                ("root", root),
                ("configurationFilePath", file),
                ("configurationFileFormat", format)
            )
        )!;
        var projects = Threads.Map(
            [.. workspace["projects"]?.Entries ?? []],
            project => Project(project, described, scope.With("workspace", described)),
            itemsPerThread: 2
        );
        var settings = workspace["settings"];
        return MapNode.Of(
            workspace.Place,
            ("name", workspace["name"]),
            ("projects", MapNode.Of(workspace.Place, projects)),
            (
                "settings",
                settings is null
                    ? null
                    : MapNode.Of(
                        settings.Place,
                        ("parallelism", settings["parallelism"]),
                        ("resolutionParallelism", settings["resolutionParallelism"]),
                        // Blaze's Info says more than its Warn, and pando's says less.
                        (
                            "logLevel",
                            settings["logLevel"] is { Text: "info" } info
                                ? new ScalarNode(info.Place, "warn")
                                : settings["logLevel"]
                        ),
                        ("defaultSelector", Selector(settings["defaultSelector"])),
                        (
                            "selectors",
                            settings["selectors"] is { } named
                                ? MapNode.Of(
                                    named.Place,
                                    named.Entries.Select(entry => entry with { Value = Selector(entry.Value)! })
                                )
                                : null
                        )
                    )
            )
        );
    }

    private static bool IsNx(ConfigNode project) =>
        project["$schema"]?.Text?.Contains("/nx/", StringComparison.Ordinal) == true
        || Array.Exists(["name", "projectType", "sourceRoot", "implicitDependencies", "namedInputs"], key =>
            project[key] is not null
        )
        || project["targets"]
            ?.Entries.Any(target =>
                target.Value["executor"]?.Text?.Split(':', '/')[0] is "nx" or ['@', ..]
                || (target.Value["command"] ?? target.Value["dependsOn"]) is not null
            ) == true;

    private MapEntry Project(MapEntry declared, ConfigNode workspace, BlazeScope scope)
    {
        var folder = Path.TrimEndingDirectorySeparator(
            Path.GetFullPath(declared.Value["path"]!.Text!.Replace('\\', '/'), reader.Root.Folder)
        );
        scope = scope.With("project", MapNode.OfTexts(declared.Place, ("name", declared.Key), ("root", folder)));
        var own = Candidates(folder, "project")
            .Where(File.Exists)
            .FirstOrDefault(candidate =>
                !candidate.EndsWith(".json", StringComparison.Ordinal) || !IsNx(reader.Parse(candidate))
            );
        var targets = own is null ? null : BlazeSchema.Project.Check(scope.Read(own), "the project")["targets"];
        var tasks = (targets?.Entries ?? []).Select(target =>
            target with
            {
                Value = new BlazeTarget(target, declared.Key, folder, workspace, scope).Translate(),
            }
        );
        return declared with
        {
            Value = ConfigNode.Merge(
                declared.Value,
                MapNode.Of(declared.Place, ("tasks", MapNode.Of(declared.Place, tasks)))
            )!,
        };
    }
}
