using System.Text.Json.Nodes;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Config;

/// <summary>Every key of the configuration.</summary>
internal static class ConfigSchema
{
    public static readonly Shape Name = new TextShape("a name", text => !string.IsNullOrWhiteSpace(text));
    public static readonly Shape Variables = new MapShape(
        Shape.Text,
        new TextShape("a name with no =", text => text.Length > 0 && !text.Contains('='))
    );
    public static readonly ListShape Expressions = new(
        new TextShape("a regular expression", ProjectSelector.IsExpression)
    );
    public static readonly Shape OnFailure = new WordShape("exit", "ignore", "restart", "forceExit");
    public static readonly Shape Parallelism = new EitherShape(
        new TextShape("a number from 1", text => int.TryParse(text, out var count) && count > 0),
        new WordShape("all", "infinite", "none")
    );

    private static readonly Shape Script = new TextShape("a command", text => !string.IsNullOrWhiteSpace(text));
    private static readonly Shape Command = new EitherShape(Script, Shape.Texts with { MayBeEmpty = false });
    private static readonly Shape Duration = new TextShape("a duration, such as 90s, 5m or 1d", text =>
        Units.Duration(text) is not null
    );
    private static readonly ListShape Patterns = new(
        new TextShape("a pattern that starts in the project's folder, or at the workspace with //", text =>
            text.TrimStart('!') is [not ('/' or '\\'), ..] and not [_, ':', ..] or ['/', '/', ..]
        )
    );

    private static readonly NamedShape Selector = new(
        "selector",
        new EitherShape(
            new WordShape("all"),
            Name,
            new RecordShape(
                new("include", Expressions, "Regular expressions, one of which must match the whole name."),
                new("exclude", Expressions, "Regular expressions, none of which may match the whole name."),
                new("tags", new ListShape(Name), "Projects with any of these tags."),
                new("kinds", new ListShape(new WordShape(ProjectKinds.All)), "Projects of these kinds.")
            ),
            new ListShape(Name)
        )
    );

    private static readonly Shape Step = new EitherShape(
        Script,
        new RecordShape(
            new("program", Name, "The program to start.", IsRequired: true),
            new("arguments", Shape.Texts, "Its arguments, as they are."),
            new("environment", Variables, "Variables for this command alone."),
            new("cwd", Shape.Text, "Its folder, from the task's."),
            new("quiet", Shape.Flag, "Throw its output away."),
            new("detach", Shape.Flag, "Go on to the next command at once. The task waits for it at the end."),
            new("onFailure", OnFailure, "exit waits for detached commands and fails; forceExit ends them.")
        )
    );

    private static readonly Shape Dependency = new EitherShape(
        new ShorthandShape(Name, "task"),
        new RecordShape(
            new("task", Name, "name, ^name or project:name.", IsRequired: true),
            new("projects", Selector, "The projects to take the task from."),
            new(
                "status",
                new ListShape(
                    new EitherShape(
                        new WordShape("ok", "error", "any"),
                        new TextShape("an exit code", text => int.TryParse(text, out _))
                    )
                ),
                "How it must end. Default: ok."
            ),
            new(
                "else",
                new WordShape("skip", "disable"),
                "If it ends otherwise: skip this task and say so, or leave it out in silence."
            ),
            new(
                "cachePropagation",
                new EitherShape(new WordShape("always", "never"), Shape.Flag),
                "With never, it does not enter this task's key."
            )
        )
    );

    private static readonly Shape Address = new TextShape("file:PATH or git+URL#REF", text =>
        text.StartsWith("file:", StringComparison.Ordinal) || text.StartsWith("git+", StringComparison.Ordinal)
    );

    private static readonly KeyShape[] TaskKeys =
    [
        new("command", Command, "What to run. A list runs as it is; a string goes through the shell."),
        new("commands", new ListShape(Step, MayBeEmpty: false), "Several commands, in turn."),
        new(
            "executor",
            new EitherShape(
                new ShorthandShape(Address, "url"),
                new RecordShape(
                    new("url", Address, "file:PATH or git+URL#REF.", IsRequired: true),
                    new("path", Name, "The executor's path inside the repository.")
                )
            ),
            "A C# file, a JavaScript module or an executable that does the task."
        ),
        new("path", Name, "The executor's path inside its repository."),
        new("options", Shape.Anything, "What the executor is given."),
        new("description", Shape.Text, "What the task is for."),
        new("enabled", Shape.Flag, "False removes the task."),
        new("cwd", Shape.Text, "The folder to run in, from the project's, or from the workspace with //."),
        new("env", Variables, "Variables to set. They enter the cache key."),
        new("color", Shape.Flag, "False stops pando from asking the tool for colour."),
        new(
            "scope",
            new WordShape("project", "workspace"),
            "With workspace, the task runs once, at the root, as //:name."
        ),
        new("select", Selector, "The projects that get this definition: a selector, or the name of one."),
        new(
            "when",
            new RecordShape(
                new("file", Patterns, "Skip the task where no file matches."),
                new("package", new ListShape(Name), "Skip the task where the project does not depend on this.")
            ),
            "Skip the task where something is absent."
        ),
        new(
            "dependsOn",
            new ListShape(Dependency),
            "Tasks to run first: name, ^name in the project's dependencies, or project:name."
        ),
        new("inputs", Patterns, "Files that the task reads. $default stands for the project's own."),
        new(
            "outputs",
            Patterns,
            "Files to store in the cache, and restore from it. $inferred stands for all that a Node script is known to write."
        ),
        new("envInputs", new ListShape(Name), "Variables that enter the cache key. * matches any text."),
        new(
            "cache",
            new EitherShape(
                Shape.Flag,
                new RecordShape(
                    new("expires", Duration, "How long an entry stays good."),
                    new("probe", Command, "A command whose output enters the key."),
                    new("portable", Shape.Flag, "Use entries at any checkout path, even if their outputs hold it.")
                )
            ),
            "Whether to cache the task. By default, it is cached if it has outputs."
        ),
        new("lock", new ListShape(Name), "Tasks that share a lock name never overlap, across processes too."),
        new("timeout", Duration, "End the task, and fail it, after this long."),
        new("persistent", Shape.Flag, "It never ends, and takes no parallel slot."),
        new("interactive", Shape.Flag, "It gets the terminal, and is never cached."),
    ];

    private static readonly NamedShape Definition = new(
        "task",
        new RecordShape(TaskKeys) { Rivals = ["command", "commands", "executor"] }
    );

    private static readonly NamedShape Check = new(
        "check",
        new RecordShape([
            .. TaskKeys,
            new("task", Name, "The task to run, in place of a command."),
            new(
                "order",
                new TextShape("a whole number", text => int.TryParse(text, out _)),
                "Where its output appears. Lower goes first. Default: 0."
            ),
            new(
                "fix",
                new EitherShape(Shape.Flag, Command),
                "What --fix runs in place of the command. False turns a built-in fix off."
            ),
            new(
                "retry",
                new EitherShape(Shape.Flag, Command),
                "What --failed runs in place of the command. False turns a built-in one off."
            ),
        ])
        {
            Rivals = ["command", "commands", "executor", "task"],
        }
    );

    private static readonly NamedShape Tasks = ByName("tasks", Definition);
    private static readonly NamedShape Checks = ByName("checks", Check);

    private static readonly Shape Rule = new EitherShape(
        new ShorthandShape(Name, "use"),
        new RecordShape(
            new("use", Name, "A built-in rule's name, or the path of a C# file or an executable.", IsRequired: true),
            new("id", Name, "What to call it, in reports and with --rule."),
            new("group", Name, "The heading that it appears under."),
            new("description", Shape.Text, "What it is for."),
            new("enabled", Shape.Flag, "False turns it off."),
            new("only", Selector, "The only projects that it judges."),
            new("ignore", Selector, "Projects that it does not judge."),
            new(
                "allowFailure",
                new EitherShape(Shape.Flag, Selector),
                "True, or the projects whose violations are only warnings."
            ),
            new("timeout", Duration, "How long a custom rule may take. Default: 30s."),
            new("options", new MapShape(Shape.Anything), "The rule's own settings.")
        )
    );

    private static readonly Shape Percent = new TextShape("a number from 0 to 100", text =>
        double.TryParse(text.TrimEnd('%'), out var percent) && percent is >= 0 and <= 100
    );

    private static readonly KeyShape[] Thresholds =
    [
        new("threshold", Percent, "The share of lines, in percent, below which coverage fails."),
        new("warningThreshold", Percent, "The share below which it warns."),
    ];

    private static readonly Shape ReleaseSet = new RecordShape(
        new("projects", Selector, "The projects that it bundles.", IsRequired: true),
        new("description", Shape.Text, "What it is for."),
        new(
            "files",
            new MapShape(Name, new TextShape("a path inside the bundle", IsInside)),
            "Places in each project's bundle, and the workspace's files to lay there."
        ),
        new("env", Variables, "Variables for every task of the release."),
        new("properties", Variables, "MSBuild properties for every .NET task of the release."),
        new("config", Name, "The compile-time configuration of its Mix projects, from the workspace.")
    );

    private static readonly KeyShape SchemaKey = new(
        "$schema",
        Shape.Text,
        "The JSON Schema that editors check this file with."
    );

    private static readonly KeyShape[] ProjectKeys =
    [
        new("description", Shape.Text, "What the project is."),
        new("tags", new ListShape(Name, AddsUp: true), "Labels to select the project by, such as scope:api."),
        new("dependsOn", new ListShape(Name), "Projects that it depends on, though no manifest says so."),
        new("inputs", Patterns, "More files that all its tasks read."),
        new("tasks", Tasks, "Its own tasks, laid over the workspace's."),
        new("checks", Checks, "Its own checks, laid over the workspace's."),
    ];

    /// <summary>A <c>pando.project</c> file.</summary>
    public static readonly RecordShape Project = new([
        SchemaKey,
        new("name", Name, "The project's name."),
        .. ProjectKeys,
    ]);

    public static readonly RecordShape Workspace = new(
        SchemaKey,
        new("name", Name, "The workspace's name. By default, its folder's."),
        new("base", Name, "The git ref that changes are measured from."),
        new("discover", Shape.Flag, "False keeps only the declared projects."),
        new("ignore", Patterns, "Paths where no projects are looked for."),
        new("imports", Shape.Flag, "True also draws edges from what JavaScript and TypeScript files import."),
        new("sharedInputs", Patterns, "Files that are inputs of every project."),
        new(
            "sharedPaths",
            new RecordShape(
                new("build", Name, "The folder that Mix, Cargo and .NET build in."),
                new("dependencies", Name, "The folder that Mix fetches packages into.")
            ),
            "One folder for the whole tree, in place of one in each project."
        ),
        new(
            "dotnet",
            new RecordShape(
                new("configuration", Name, "The configuration of every .NET task."),
                new("properties", Variables, "MSBuild properties for every .NET task."),
                new("portable", Shape.Flag, "Map source paths, so that builds hit the cache at any checkout path."),
                new("exactStamp", Shape.Flag, "Put the commit and its tags in the key of each build.")
            ),
            "Settings for .NET projects."
        ),
        new(
            "projects",
            new MapShape(
                new EitherShape(
                    new ShorthandShape(Name, "path"),
                    new RecordShape([
                        new("path", Name, "The project's folder or manifest, from the workspace."),
                        .. ProjectKeys,
                    ])
                ),
                Name
            ),
            "Declares projects, or adds to those that were found."
        ),
        new(
            "settings",
            new RecordShape(
                new("parallelism", Parallelism, "How many tasks run at once."),
                new("resolutionParallelism", Parallelism, "How many custom executors are fetched and built at once."),
                new("logLevel", new WordShape("info", "error", "warn", "debug"), "How much pando says beside results."),
                new("skipped", Shape.Flag, "False prints no line for what is skipped."),
                new("baseline", Name, "The violations that rules and check put up with, as a path from the workspace."),
                new("defaultSelector", Selector, "What run and exec start from, unless flags name other projects."),
                new("selectors", new MapShape(Selector, Name), "Selectors by name, for -s and select.")
            ),
            "Defaults for flags."
        ),
        new(
            "tasks",
            Tasks,
            "With a command, a task that every project gets. Without, changes to the projects that have it."
        ),
        new("checks", Checks, "Turns built-in checks off, adjusts them, or adds others."),
        new("rules", new ListShape(Rule), "What the projects and their dependencies must keep to."),
        new(
            "cache",
            new RecordShape(
                new(
                    "maxSize",
                    new TextShape("a size, such as 500MB or 10GB", text => Units.Bytes(text) is not null),
                    "The most that the local cache may hold."
                ),
                new(
                    "remote",
                    new TextShape(RemoteCacheConfig.Forms, text => RemoteCacheConfig.Parse(text) is not null),
                    "A store that machines share. PANDO_REMOTE_CACHE goes before it."
                ),
                new(
                    "mode",
                    RemoteCacheConfig.Modes,
                    "Whether to read the remote cache, write to it too, or leave it alone. PANDO_REMOTE_MODE goes before it."
                )
            ),
            "The cache."
        ),
        new(
            "releases",
            new RecordShape(
                new(
                    "version",
                    new EitherShape(
                        Name,
                        new RecordShape(
                            new KeyShape("file", Name, "The file that holds it, from the workspace.", IsRequired: true)
                        )
                    ),
                    "The version that all sets share."
                ),
                new(
                    "sets",
                    new MapShape(
                        ReleaseSet,
                        new TextShape("a name of letters, digits, dots, dashes and underscores", IsFileName)
                    ),
                    "Sets of projects, by name."
                )
            ),
            "What 'pando release' bundles."
        ),
        new(
            "coverage",
            new RecordShape([
                .. Thresholds,
                new(
                    "allowFailure",
                    new EitherShape(Shape.Flag, Selector),
                    "True, or the projects for which too little coverage is only a warning."
                ),
                new(
                    "exclude",
                    new ListShape(Name),
                    "Projects, and patterns of files from the workspace, that do not count."
                ),
                new("projects", new MapShape(new RecordShape(Thresholds), Name), "Thresholds of single projects."),
            ]),
            "What 'pando coverage' demands of each project, and of the whole."
        )
    );

    /// <summary>Whether the text can be part of a file's name on any system.</summary>
    public static bool IsFileName(string text) =>
        text.Length is > 0 and < 100
        && char.IsLetterOrDigit(text[0])
        && text.All(letter => char.IsLetterOrDigit(letter) || letter is '.' or '-' or '_' or '+');

    public static JsonObject AsJsonSchema(RecordShape file)
    {
        var schema = file.ToSchema();
        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", file == Project ? "A pando project" : "A pando workspace");
        schema["definitions"] = new JsonObject(
            new[] { Selector, Definition, Tasks, Check, Checks }.Select(named =>
                KeyValuePair.Create(named.Name, (JsonNode?)named.Shape.ToSchema())
            )
        );
        return schema;
    }

    private static bool IsInside(string path) =>
        path is [not ('/' or '\\'), ..]
        && !path.Contains(':')
        && !path.Split('/', '\\').Contains("..")
        && path.Trim('.', '/', '\\') != "";

    private static NamedShape ByName(string name, Shape definition) =>
        new(
            name,
            new MapShape(
                new EitherShape(
                    new ShorthandShape(Shape.Flag, "enabled"),
                    new ShorthandShape(Script, "command"),
                    definition,
                    new ListShape(definition, MayBeEmpty: false)
                ),
                Name
            )
        );
}
