using System.Text.Json.Nodes;
using Pando.Config.Schema;
using Pando.Config.Syntax;
using Pando.Model.Configuration;

namespace Pando.Config;

/// <summary>
/// The keys of pando's own config files, each with the shape that its value must have and one sentence of help. They
/// validate each file, and they are the source of the JSON Schemas and of the reference page. The larger sections are
/// in the <c>Schema</c> folder.
/// </summary>
internal static class ConfigSchema
{
    /// <summary>Any text that is not blank. Rules use it in the shapes of their options.</summary>
    public static readonly Shape Name = CommonShapes.Name;

    /// <summary>A list of regular expressions. Rules use it in the shapes of their options.</summary>
    public static readonly ListShape RegexList = CommonShapes.RegexList;

    private static readonly KeyShape SchemaKey = new(
        "$schema",
        Shape.Text,
        "The JSON Schema that editors check this file with."
    );

    /// <summary>The keys that a project has both in its own file and under <c>projects</c>.</summary>
    private static readonly KeyShape[] ProjectKeys =
    [
        new("description", Shape.Text, "What the project is."),
        new("tags", new ListShape(Name, AppendsOnMerge: true), "Labels to select the project by, such as scope:api."),
        new("dependsOn", CommonShapes.Names, "Projects that it depends on, though no manifest says so."),
        new("inputs", CommonShapes.Patterns, "More files that all its tasks read."),
        new("tasks", TaskSchema.Tasks, "Its own tasks, laid over the workspace's."),
        new("checks", TaskSchema.Checks, "Its own checks, laid over the workspace's."),
    ];

    private static readonly Shape DeclaredProject = new OneOfShape(
        new ShorthandShape(Name, "path"),
        new RecordShape([new("path", Name, "The project's folder or manifest, from the workspace."), .. ProjectKeys])
    );

    private static readonly Shape SharedPaths = new RecordShape(
        new("build", Name, "The folder that Mix, Cargo and .NET build in."),
        new("dependencies", Name, "The folder that Mix fetches packages into.")
    );

    private static readonly Shape DotNet = new RecordShape(
        new("configuration", Name, "The configuration of every .NET task."),
        new("properties", CommonShapes.Variables, "MSBuild properties for every .NET task."),
        new("portable", Shape.Boolean, "Map source paths, so that builds hit the cache at any checkout path."),
        new("exactStamp", Shape.Boolean, "Put the commit and its tags in the key of each build.")
    );

    private static readonly Shape FlagDefaults = new RecordShape(
        new("parallelism", CommonShapes.Parallelism, "How many tasks run at once."),
        new(
            "resolutionParallelism",
            CommonShapes.Parallelism,
            "How many custom executors are fetched and built at once."
        ),
        new("logLevel", new KeywordShape("info", "error", "warn", "debug"), "How much pando says beside results."),
        new("skipped", Shape.Boolean, "False prints no line for what is skipped."),
        new("baseline", Name, "The violations that rules and check put up with, as a path from the workspace."),
        new(
            "defaultSelector",
            CommonShapes.Selector,
            "What run and exec start from, unless flags name other projects."
        ),
        new("selectors", new MapShape(CommonShapes.Selector, Name), "Selectors by name, for -s and select.")
    );

    private static readonly Shape Cache = new RecordShape(
        new(
            "auto",
            Shape.Boolean,
            "Give cache: auto to build, test, lint and typecheck, where nothing else caches them."
        ),
        new(
            "maxSize",
            new TextShape("a size, such as 500MB or 10GB", text => Units.ParseBytes(text) is not null),
            "The most that the local cache may hold."
        ),
        new(
            "remote",
            new TextShape(RemoteCacheConfig.Forms, text => RemoteCacheConfig.ParseAddress(text) is not null),
            "A store that machines share. PANDO_REMOTE_CACHE overrides it."
        ),
        new(
            "mode",
            RemoteCacheConfig.Modes,
            "Whether to read the remote cache, write to it too, or leave it alone. PANDO_REMOTE_MODE goes before it."
        )
    );

    /// <summary>A <c>pando.project</c> file.</summary>
    public static readonly RecordShape Project = new([
        SchemaKey,
        new("name", Name, "The project's name."),
        .. ProjectKeys,
    ]);

    /// <summary>The workspace's file, such as <c>pando.yaml</c>.</summary>
    public static readonly RecordShape Workspace = new(
        SchemaKey,
        new("name", Name, "The workspace's name. By default, its folder's."),
        new("base", Name, "The git ref that changes are measured from."),
        new("discover", Shape.Boolean, "False keeps only the declared projects."),
        new("ignore", CommonShapes.Patterns, "Paths where no projects are looked for."),
        new("imports", Shape.Boolean, "True also draws edges from what JavaScript and TypeScript files import."),
        new("sharedInputs", CommonShapes.Patterns, "Files that are inputs of every project."),
        new("sharedPaths", SharedPaths, "One folder for the whole tree, in place of one in each project."),
        new("dotnet", DotNet, "Settings for .NET projects."),
        new("projects", new MapShape(DeclaredProject, Name), "Declares projects, or adds to those that were found."),
        new("settings", FlagDefaults, "Defaults for flags."),
        new(
            "tasks",
            TaskSchema.Tasks,
            "With a command, a task that every project gets. Without, changes to the projects that have it."
        ),
        new("checks", TaskSchema.Checks, "Turns built-in checks off, adjusts them, or adds others."),
        new("rules", FeatureSchema.Rules, "What the projects and their dependencies must keep to."),
        new("cache", Cache, "The cache."),
        new("observe", CommonShapes.Observe, "Whether to watch what cached tasks read and write. Default: auto."),
        new("releases", FeatureSchema.Releases, "What 'pando release' bundles."),
        new("coverage", FeatureSchema.Coverage, "What 'pando coverage' demands of each project, and of the whole.")
    );

    /// <summary>Whether the text can be part of a file's name on any system.</summary>
    public static bool IsPortableFileName(string text) => CommonShapes.IsPortableFileName(text);

    /// <summary>Builds the JSON Schema of <see cref="Workspace"/> or <see cref="Project"/>, for editors.</summary>
    public static JsonObject ToJsonSchema(RecordShape file)
    {
        NamedShape[] namedShapes =
        [
            CommonShapes.Selector,
            TaskSchema.Task,
            TaskSchema.Tasks,
            TaskSchema.Check,
            TaskSchema.Checks,
        ];
        var definitions = new JsonObject();
        foreach (var named in namedShapes)
            definitions[named.Name] = named.Shape.ToJsonSchema();

        var schema = file.ToJsonSchema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", file == Project ? "A pando project" : "A pando workspace");
        schema["definitions"] = definitions;
        return schema;
    }
}
