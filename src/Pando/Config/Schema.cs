using Pando.Config.Syntax;

namespace Pando.Config;

/// <summary>Every key of the configuration.</summary>
internal static class Schema
{
    private static readonly Shape Name = new TextShape("a name", text => !string.IsNullOrWhiteSpace(text));
    private static readonly Shape Script = new TextShape("a command", text => !string.IsNullOrWhiteSpace(text));
    private static readonly Shape Variables = new MapShape(Shape.Text, new TextShape("a name with no =", text => text.Length > 0 && !text.Contains('=')));
    private static readonly ListShape Patterns = new(new TextShape(
        "a pattern that starts in the project's folder, or at the workspace with //",
        text => text.TrimStart('!') is [not ('/' or '\\'), ..] and not [_, ':', ..] or ['/', '/', ..]));

    private static readonly Shape Parallelism = new EitherShape(
        new TextShape("a number from 1", text => int.TryParse(text, out var count) && count > 0), new WordShape("all", "infinite", "none"));

    private static readonly Shape Task = new EitherShape(
        new ShortShape(Shape.Flag, "enabled"),
        new ShortShape(Script, "command"),
        new RecordShape(
            new("command", new EitherShape(Script, Shape.Texts with { MayBeEmpty = false }), "What to run. A list runs as it is; a string goes through the shell."),
            new("description", Shape.Text, "What the task is for."),
            new("enabled", Shape.Flag, "False removes the task."),
            new("cwd", Shape.Text, "The folder to run in, from the project's, or from the workspace with //."),
            new("env", Variables, "Variables to set. They enter the cache key."),
            new("scope", new WordShape("project", "workspace"), "With workspace, the task runs once, at the root, as //:name."),
            new("dependsOn", new ListShape(Name), "Tasks to run first: name, ^name in the project's dependencies, or project:name."),
            new("inputs", Patterns, "Files that the task reads. $default stands for the project's own."),
            new("outputs", Patterns, "Files to store in the cache, and restore from it."),
            new("envInputs", new ListShape(Name), "Variables that enter the cache key. * matches any text."),
            new("cache", Shape.Flag, "Whether to cache the task. By default, it is cached if it has outputs.")));

    private static readonly Shape Tasks = new MapShape(Task, Name);

    private static readonly Key[] ProjectKeys =
    [
        new("description", Shape.Text, "What the project is."),
        new("tags", new ListShape(Name, AddsUp: true), "Labels to select the project by, such as scope:api."),
        new("dependsOn", new ListShape(Name), "Projects that it depends on, though no manifest says so."),
        new("inputs", Patterns, "More files that all its tasks read."),
        new("tasks", Tasks, "Its own tasks, laid over the workspace's."),
    ];

    private static readonly Shape Project = new EitherShape(
        new ShortShape(Name, "path"),
        new RecordShape([new("path", Name, "The project's folder or manifest, from the workspace."), .. ProjectKeys]));

    public static readonly RecordShape Workspace = new(
        new("$schema", Shape.Text, "The JSON Schema that editors check this file with."),
        new("name", Name, "The workspace's name. By default, its folder's."),
        new("base", Name, "The git ref that changes are measured from."),
        new("discover", Shape.Flag, "False keeps only the declared projects."),
        new("ignore", Patterns, "Paths where no projects are looked for."),
        new("sharedInputs", Patterns, "Files that are inputs of every project."),
        new("dotnet", new RecordShape(
            new("configuration", Name, "The configuration of every .NET task."),
            new("properties", Variables, "MSBuild properties for every .NET task."),
            new("portable", Shape.Flag, "Map source paths, so that builds hit the cache at any checkout path."),
            new("exactStamp", Shape.Flag, "Put the commit and its tags in the key of each build.")), "Settings for .NET projects."),
        new("projects", new MapShape(Project, Name), "Declares projects, or adds to those that were found."),
        new("settings", new RecordShape(
            new("parallelism", Parallelism, "How many tasks run at once."),
            new("logLevel", new WordShape("info", "error", "warn", "debug"), "How much pando says beside results.")), "Defaults for flags."),
        new("tasks", Tasks, "With a command, a task that every project gets. Without, changes to the projects that have it."),
        new("cache", new RecordShape(
            new Key("maxSize", new TextShape("a size, such as 500MB or 10GB", text => Units.Bytes(text) is not null), "The most that the local cache may hold.")), "The cache."));
}
