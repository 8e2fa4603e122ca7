using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Blaze;

/// <summary>
/// Translates a workspace of the Blaze build tool into pando's settings. Its <c>workspace</c> file lists the projects,
/// and each project's <c>project</c> file has that project's targets, which become tasks.
/// </summary>
internal static class BlazeWorkspace
{
    /// <summary>
    /// Gives the settings for the defaults in which Blaze differs from pando. Every config file overrides them.
    /// </summary>
    public static ConfigNode CreateDefaults()
    {
        var location = new SourceLocation(new SourceFile("Blaze's defaults", Text: ""), Line: 0, Column: 0);
        var settings = MapNode.Create(
            location,
            ("parallelism", new ScalarNode(location, "none")),
            ("resolutionParallelism", new ScalarNode(location, "none"))
        );
        return MapNode.Create(
            location,
            ("discover", ScalarNode.FromBoolean(location, false)),
            ("builtInTasks", ScalarNode.FromBoolean(location, false)),
            ("settings", settings)
        );
    }

    /// <summary>
    /// Reads the workspace file and its projects' files, and gives one tree in the form of <c>pando.yaml</c>.
    /// </summary>
    /// <param name="reader">Reads the files.</param>
    /// <param name="file">The full path of the workspace file.</param>
    /// <param name="overrides">The variables from the command line.</param>
    /// <exception cref="UsageException">A file is invalid.</exception>
    public static ConfigNode Translate(ConfigReader reader, string file, IReadOnlyList<VariableOverride> overrides)
    {
        var scope = BlazeScope.Load(reader, overrides);
        var workspace = BlazeSchema.Workspace.Validate(scope.ReadFile(file), "the workspace");
        reader.AddWorkspaceWideFiles(BlazeFiles.ListCandidates(reader.Root.Folder, "workspace"));

        // pando cannot run template helpers that are written in Rhai. In a target, a call to one fails only that task,
        // but every command needs the workspace file.
        if (RhaiHelpers.FindFirstUse(workspace) is { } unsupported)
            throw unsupported.Location.CreateError(unsupported.Text!);

        var workspaceScope = scope.WithValue("workspace", AddFileDetails(workspace, file, reader.Root.Folder));
        var projects = Threads.MapInParallel(
            [.. workspace["projects"]?.Entries ?? []],
            declaration => TranslateProject(declaration, workspaceScope),
            itemsPerThread: 2
        );

        return MapNode.Create(
            workspace.Location,
            ("name", workspace["name"]),
            ("projects", MapNode.Create(workspace.Location, projects)),
            ("settings", TranslateSettings(workspace["settings"]))
        );
    }

    /// <summary>
    /// Adds the values that templates can read under <c>workspace</c>, but that its file does not hold.
    /// </summary>
    private static ConfigNode AddFileDetails(ConfigNode workspace, string file, string root)
    {
        var format = Path.GetExtension(file) switch
        {
            ".json" => "Json",
            ".jsonnet" => "Jsonnet",
            _ => "Yaml",
        };
        var details = MapNode.FromTexts(
            workspace.Location,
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

        return MapNode.Create(
            settings.Location,
            ("parallelism", settings["parallelism"]),
            ("resolutionParallelism", settings["resolutionParallelism"]),
            ("logLevel", TranslateLogLevel(settings["logLevel"])),
            ("defaultSelector", BlazeSelector.Translate(settings["defaultSelector"])),
            ("selectors", TranslateNamedSelectors(settings["selectors"]))
        );
    }

    /// <summary>
    /// Turns <c>info</c> into <c>warn</c>. In Blaze, <c>info</c> prints all that <c>warn</c> does, and more. In pando
    /// it prints less than <c>warn</c>.
    /// </summary>
    private static ConfigNode? TranslateLogLevel(ConfigNode? level) =>
        level?.Text == "info" ? new ScalarNode(level.Location, "warn") : level;

    private static MapNode? TranslateNamedSelectors(ConfigNode? selectors)
    {
        if (selectors is null)
            return null;

        var entries = selectors.Entries.Select(entry => entry with { Value = BlazeSelector.Translate(entry.Value)! });
        return MapNode.Create(selectors.Location, entries);
    }

    /// <summary>Adds the targets of a project's own file to its entry under <c>projects</c>, as tasks.</summary>
    private static MapEntry TranslateProject(MapEntry declaration, BlazeScope workspaceScope)
    {
        var name = declaration.Key;
        var location = declaration.Location;
        var path = declaration.Value["path"]!.Text!.Replace('\\', '/');
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path, workspaceScope.Reader.Root.Folder));
        var scope = workspaceScope.WithValue("project", MapNode.FromTexts(location, ("name", name), ("root", folder)));

        MapEntry TranslateTarget(MapEntry target) =>
            target with
            {
                Value = new BlazeTarget(target, name, folder, scope).Translate(),
            };

        var tasks = MapNode.Create(location, ReadTargets(folder, scope).Select(TranslateTarget));
        var project = ConfigNode.Merge(declaration.Value, MapNode.Create(location, ("tasks", tasks)))!;
        return declaration with { Value = project };
    }

    private static IEnumerable<MapEntry> ReadTargets(string projectFolder, BlazeScope scope)
    {
        var file = BlazeFiles.FindProjectFile(projectFolder, scope.Reader);
        if (file is null)
            return [];

        var project = BlazeSchema.Project.Validate(scope.ReadFile(file), "the project");
        return project["targets"]?.Entries ?? [];
    }
}
