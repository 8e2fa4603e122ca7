using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Blaze;

/// <summary>Translates a Blaze workspace file, and its projects' files, into one layer of pando's settings.</summary>
internal static class BlazeWorkspace
{
    /// <summary>The lowest layer of a Blaze workspace, for the defaults in which Blaze differs from pando.</summary>
    public static ConfigNode CreateDefaults()
    {
        var location = new SourceLocation(new SourceFile("Blaze's defaults", Text: ""), Line: 0, Column: 0);
        var settings = MapNode.Of(
            location,
            ("parallelism", new ScalarNode(location, "none")),
            ("resolutionParallelism", new ScalarNode(location, "none"))
        );
        return MapNode.Of(
            location,
            ("discover", ScalarNode.Of(location, false)),
            ("builtInTasks", ScalarNode.Of(location, false)),
            ("settings", settings)
        );
    }

    /// <param name="reader">Reads the files.</param>
    /// <param name="file">The full path of the workspace file.</param>
    /// <param name="overrides">The variables from the command line.</param>
    /// <exception cref="UsageException">A file is invalid.</exception>
    public static ConfigNode Translate(ConfigReader reader, string file, IReadOnlyList<VariableOverride> overrides)
    {
        var scope = BlazeScope.Load(reader, overrides);
        var workspace = BlazeSchema.Workspace.Check(scope.ReadFile(file), "the workspace");
        reader.AddWorkspaceWideFiles(BlazeFiles.ListCandidates(reader.Root.Folder, "workspace"));
        if (RhaiHelpers.FindFirstUse(workspace) is { } unsupported)
            throw unsupported.Place.Error(unsupported.Text!);

        var workspaceScope = scope.WithValue("workspace", AddFileDetails(workspace, file, reader.Root.Folder));
        var projects = Threads.Map(
            [.. workspace["projects"]?.Entries ?? []],
            declaration => TranslateProject(declaration, workspaceScope),
            itemsPerThread: 2
        );

        return MapNode.Of(
            workspace.Place,
            ("name", workspace["name"]),
            ("projects", MapNode.Of(workspace.Place, projects)),
            ("settings", TranslateSettings(workspace["settings"]))
        );
    }

    /// <summary>Adds what templates can read of the workspace, beside what its file says.</summary>
    private static ConfigNode AddFileDetails(ConfigNode workspace, string file, string root)
    {
        var format = Path.GetExtension(file) switch
        {
            ".json" => "Json",
            ".jsonnet" => "Jsonnet",
            _ => "Yaml",
        };
        var details = MapNode.OfTexts(
            workspace.Place,
            ("root", root),
            ("configurationFilePath", file),
            ("configurationFileFormat", format)
        );
        return ConfigNode.Merge(workspace, details)!;
    }

    private static MapNode? TranslateSettings(ConfigNode? settings)
    {
        if (settings is null)
            return null;

        return MapNode.Of(
            settings.Place,
            ("parallelism", settings["parallelism"]),
            ("resolutionParallelism", settings["resolutionParallelism"]),
            ("logLevel", TranslateLogLevel(settings["logLevel"])),
            ("defaultSelector", BlazeSelector.Translate(settings["defaultSelector"])),
            ("selectors", TranslateNamedSelectors(settings["selectors"]))
        );
    }

    /// <summary>In Blaze, info prints more than warn does. In pando it prints less.</summary>
    private static ConfigNode? TranslateLogLevel(ConfigNode? level) =>
        level?.Text == "info" ? new ScalarNode(level.Place, "warn") : level;

    private static MapNode? TranslateNamedSelectors(ConfigNode? selectors)
    {
        if (selectors is null)
            return null;

        var entries = selectors.Entries.Select(entry => entry with { Value = BlazeSelector.Translate(entry.Value)! });
        return MapNode.Of(selectors.Place, entries);
    }

    /// <summary>Adds the targets of a project's own file to its entry under <c>projects</c>, as tasks.</summary>
    private static MapEntry TranslateProject(MapEntry declaration, BlazeScope workspaceScope)
    {
        var name = declaration.Key;
        var location = declaration.Place;
        var path = declaration.Value["path"]!.Text!.Replace('\\', '/');
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, workspaceScope.Reader.Root.Folder));
        var scope = workspaceScope.WithValue("project", MapNode.OfTexts(location, ("name", name), ("root", folder)));

        MapEntry TranslateTarget(MapEntry target) =>
            target with
            {
                Value = new BlazeTarget(target, name, folder, scope).Translate(),
            };

        var tasks = MapNode.Of(location, ReadTargets(folder, scope).Select(TranslateTarget));
        var project = ConfigNode.Merge(declaration.Value, MapNode.Of(location, ("tasks", tasks)))!;
        return declaration with { Value = project };
    }

    private static IEnumerable<MapEntry> ReadTargets(string projectFolder, BlazeScope scope)
    {
        var file = BlazeFiles.FindProjectFile(projectFolder, scope.Reader);
        if (file is null)
            return [];

        var project = BlazeSchema.Project.Check(scope.ReadFile(file), "the project");
        return project["targets"]?.Entries ?? [];
    }
}
