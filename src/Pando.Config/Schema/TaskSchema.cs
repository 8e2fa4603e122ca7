using Pando.Config.Syntax;
using static Pando.Config.Schema.CommonShapes;

namespace Pando.Config.Schema;

/// <summary>
/// The keys of a task and of a check in <c>pando.yaml</c>, each with the shape that its value must have and its help
/// text.
/// </summary>
internal static class TaskSchema
{
    private static readonly Shape Script = new TextShape("a command", text => !string.IsNullOrWhiteSpace(text));

    /// <summary>A script for the shell, or a program and its arguments.</summary>
    private static readonly Shape Command = new OneOfShape(Script, Shape.Texts with { MayBeEmpty = false });

    /// <summary>One item of <c>commands</c>.</summary>
    private static readonly Shape Step = new OneOfShape(
        Script,
        new RecordShape(
            new("program", Name, "The program to start.", IsRequired: true),
            new("arguments", Shape.Texts, "Its arguments, as they are."),
            new("environment", Variables, "Variables for this command alone."),
            new("cwd", Shape.Text, "Its folder, from the task's."),
            new("quiet", Shape.Boolean, "Throw its output away."),
            new("detach", Shape.Boolean, "Go on to the next command at once. The task waits for it at the end."),
            new("onFailure", OnFailure, "exit waits for detached commands and fails; forceExit ends them.")
        )
    );

    private static readonly Shape Status = new OneOfShape(
        new KeywordShape("ok", "error", "any"),
        new TextShape("an exit code", text => int.TryParse(text, out _))
    );

    /// <summary>One item of <c>dependsOn</c>.</summary>
    private static readonly Shape Dependency = new OneOfShape(
        new ShorthandShape(Name, "task"),
        new RecordShape(
            new("task", Name, "name, ^name or project:name.", IsRequired: true),
            new("projects", Selector, "The projects to take the task from."),
            new("status", new ListShape(Status), "How it must end. Default: ok."),
            new(
                "else",
                new KeywordShape("skip", "disable"),
                "If it ends otherwise: skip this task and say so, or leave it out in silence."
            ),
            new(
                "cachePropagation",
                new OneOfShape(new KeywordShape("always", "never"), Shape.Boolean),
                "With never, it does not enter this task's key."
            )
        )
    );

    private static readonly Shape ExecutorUrl = new TextShape("file:PATH or git+URL#REF", text =>
        text.StartsWith("file:", StringComparison.Ordinal) || text.StartsWith("git+", StringComparison.Ordinal)
    );

    private static readonly Shape Executor = new OneOfShape(
        new ShorthandShape(ExecutorUrl, "url"),
        new RecordShape(
            new("url", ExecutorUrl, "file:PATH or git+URL#REF.", IsRequired: true),
            new("path", Name, "The executor's path inside the repository.")
        )
    );

    private static readonly Shape When = new RecordShape(
        new("file", Patterns, "Skip the task where no file matches."),
        new("package", Names, "Skip the task where the project does not depend on this.")
    );

    private static readonly Shape Cache = new OneOfShape(
        Shape.Boolean,
        new SwitchShape("auto"),
        new RecordShape(
            new("auto", Shape.Boolean, "Its inputs and outputs are what it is seen to read and write."),
            new("expires", Duration, "How long an entry stays good."),
            new("probe", Command, "A command whose output enters the key."),
            new("portable", Shape.Boolean, "Use entries at any checkout path, even if their outputs hold it.")
        )
    );

    /// <summary>
    /// Checks have these keys too. To add one, follow the steps in Pando.Model/Configuration/README.md.
    /// </summary>
    private static readonly KeyShape[] TaskKeys =
    [
        new("command", Command, "What to run. A list runs as it is; a string goes through the shell."),
        new("commands", new ListShape(Step, MayBeEmpty: false), "Several commands, in turn."),
        new("executor", Executor, "A C# file, a JavaScript module or an executable that does the task."),
        new("path", Name, "The executor's path inside its repository."),
        new("options", Shape.Anything, "What the executor is given."),
        new("description", Shape.Text, "What the task is for."),
        new("enabled", Shape.Boolean, "False removes the task."),
        new("cwd", Shape.Text, "The folder to run in, from the project's, or from the workspace with //."),
        new("env", Variables, "Variables to set. They enter the cache key."),
        new("color", Shape.Boolean, "False stops pando from asking the tool for colour."),
        new(
            "scope",
            new KeywordShape("project", "workspace"),
            "With workspace, the task runs once, at the root, as //:name."
        ),
        new("select", Selector, "The projects that get this definition: a selector, or the name of one."),
        new("when", When, "Skip the task where something is absent."),
        new(
            "dependsOn",
            new ListShape(Dependency),
            "Tasks to run first: name, ^name in the project's dependencies, or project:name."
        ),
        new("inputs", Patterns, "Files that the task reads. $default stands for the project's own."),
        new(
            "outputs",
            Patterns,
            "Files to store in the cache, and restore from it. "
                + "$inferred stands for all that a Node script is known to write."
        ),
        new("envInputs", Names, "Variables that enter the cache key. * matches any text."),
        new(
            "cache",
            Cache,
            "Whether to cache the task. By default, it is cached if it has outputs. With auto, it needs none."
        ),
        new("observe", Observe, "Whether to watch what the task reads and writes. Default: the top-level key."),
        new("lock", Names, "Tasks that share a lock name never overlap, across processes too."),
        new("timeout", Duration, "End the task, and fail it, after this long."),
        new("persistent", Shape.Boolean, "It never ends, and takes no parallel slot."),
        new("interactive", Shape.Boolean, "It gets the terminal, and is never cached."),
    ];

    private static readonly KeyShape[] CheckOnlyKeys =
    [
        new("task", Name, "The task to run, in place of a command."),
        new(
            "order",
            new TextShape("a whole number", text => int.TryParse(text, out _)),
            "Where its output appears. Lower goes first. Default: 0."
        ),
        new(
            "fix",
            new OneOfShape(Shape.Boolean, Command),
            "What --fix runs in place of the command. False turns a built-in fix off."
        ),
        new(
            "retry",
            new OneOfShape(Shape.Boolean, Command),
            "What --failed runs in place of the command. False turns a built-in one off."
        ),
    ];

    public static readonly NamedShape Task = new(
        "task",
        new RecordShape(TaskKeys) { ExclusiveKeys = ["command", "commands", "executor"] }
    );

    public static readonly NamedShape Check = new(
        "check",
        new RecordShape([.. TaskKeys, .. CheckOnlyKeys]) { ExclusiveKeys = ["command", "commands", "executor", "task"] }
    );

    public static readonly NamedShape Tasks = new("tasks", CreateMapByName(Task));

    public static readonly NamedShape Checks = new("checks", CreateMapByName(Check));

    /// <summary>
    /// Creates the shape of the <c>tasks</c> or the <c>checks</c> section. It maps each name to true or false, a
    /// command, a definition, or a list of definitions.
    /// </summary>
    private static MapShape CreateMapByName(Shape definition)
    {
        var value = new OneOfShape(
            new ShorthandShape(Shape.Boolean, "enabled"),
            new ShorthandShape(Script, "command"),
            definition,
            new ListShape(definition, MayBeEmpty: false)
        );
        return new MapShape(value, Key: Name);
    }
}
