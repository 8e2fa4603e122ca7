using Pando.Config.Schema;
using Pando.Config.Syntax;

namespace Pando.Config.Blaze;

/// <summary>
/// The keys that the config files of the Blaze build tool may have, and the shape of each value. Static fields are
/// initialized from top to bottom, so a shape must be declared above the shapes that use it.
/// </summary>
internal static class BlazeSchema
{
    private static readonly Shape Name = CommonShapes.Name;
    private static readonly KeyShape SchemaKey = new("$schema", Shape.Text);

    private static readonly Shape Selector = new OneOfShape(
        new KeywordShape("all"),
        new RecordShape(
            new("include", CommonShapes.RegexList),
            new("exclude", CommonShapes.RegexList),
            new("tags", Shape.Texts)
        ),
        Shape.Texts
    );

    // The options of the standard executors

    private static readonly KeyShape[] ProcessKeys =
    [
        new("program", Name, IsRequired: true),
        new("arguments", Shape.Texts),
        new("environment", CommonShapes.Variables),
        new("cwd", Shape.Text),
    ];

    private static readonly KeyShape QuietKey = new("quiet", Shape.Boolean);

    private static readonly KeyShape ShellKey = new(
        "shell",
        new OneOfShape(
            new ShorthandShape(new TextShape("true, or a shell's path", text => text != "false"), "program"),
            new RecordShape(
                new("program", Name, IsRequired: true),
                new("kind", new KeywordShape("posix", "cmd", "powershell"))
            )
        )
    );

    private static readonly Shape Command = new OneOfShape(
        Name,
        new RecordShape([
            .. ProcessKeys,
            QuietKey,
            new("detach", Shape.Boolean),
            new("onFailure", CommonShapes.OnFailure),
        ])
    );

    /// <summary>The options of <c>std:commands</c>.</summary>
    public static readonly Shape Commands = new RecordShape(
        ShellKey,
        new("commands", new ListShape(Command), IsRequired: true)
    );

    /// <summary>The options of <c>std:exec</c>.</summary>
    public static readonly Shape Exec = new RecordShape([.. ProcessKeys, QuietKey, ShellKey]);

    // A project's file

    private static readonly Shape FileMatcher = new OneOfShape(
        new ShorthandShape(Name, "pattern"),
        new RecordShape(
            new("pattern", Name, IsRequired: true),
            new("exclude", Shape.Texts),
            new("root", Shape.Text),
            new("behavior", new KeywordShape("mixed", "timestamps", "hash"))
        )
    );

    private static readonly Shape Expiry = new RecordShape(
        new("amount", new TextShape("a number", text => ulong.TryParse(text, out _)), IsRequired: true),
        new("unit", new KeywordShape("milliseconds", "seconds", "minutes", "hours", "days"), IsRequired: true)
    );

    private static readonly Shape InvalidateWhen = new RecordShape(
        new("inputChanges", new ListShape(FileMatcher)),
        new("outputChanges", new ListShape(FileMatcher)),
        new("filesMissing", Shape.Texts),
        new("expired", Expiry),
        new("commandFails", new RecordShape([.. ProcessKeys, new("verbose", Shape.Boolean)])),
        new("envChanges", new RecordShape(new KeyShape("variables", Shape.Texts, IsRequired: true)))
    );

    private static readonly Shape Dependency = new OneOfShape(
        Name,
        new RecordShape(
            new("target", Name, IsRequired: true),
            new("projects", Selector),
            new("optional", Shape.Boolean),
            new("cachePropagation", new KeywordShape("always", "never"))
        )
    );

    private static readonly Shape Executor = new OneOfShape(
        new ShorthandShape(Name, "url"),
        new RecordShape(new KeyShape("url", Name, IsRequired: true)) { AllowsUnknownKeys = true }
    );

    private static readonly Shape Target = new RecordShape(
        new("executor", Executor),
        new("options", Shape.Anything),
        new("description", Shape.Text),
        new("dependencies", new ListShape(Dependency)),
        new("cache", new RecordShape(new KeyShape("invalidateWhen", InvalidateWhen))),
        new("stateless", Shape.Boolean)
    );

    public static readonly Shape Project = new RecordShape(SchemaKey, new("targets", new MapShape(Target)));

    // The workspace's file

    private static readonly Shape DeclaredProject = new OneOfShape(
        new ShorthandShape(Name, "path"),
        new RecordShape(
            new("path", Name, IsRequired: true),
            new("tags", Shape.Texts with { AppendsOnMerge = true }),
            new("description", Shape.Text)
        )
    );

    private static readonly Shape WorkspaceOptions = new RecordShape(
        new("defaultSelector", Selector),
        new("selectors", new MapShape(Selector)),
        new("parallelism", CommonShapes.Parallelism),
        new("resolutionParallelism", CommonShapes.Parallelism),
        new("logLevel", new KeywordShape("error", "warn", "info", "debug"))
    );

    public static readonly Shape Workspace = new RecordShape(
        SchemaKey,
        new("name", Name, IsRequired: true),
        new("projects", new MapShape(DeclaredProject)),
        new("settings", WorkspaceOptions)
    );

    // The file .blaze/variables

    private static readonly Shape Include = new OneOfShape(
        new ShorthandShape(Name, "path"),
        new RecordShape(new("path", Name, IsRequired: true), new("optional", Shape.Boolean))
    );

    public static readonly Shape Variables = new RecordShape(
        SchemaKey,
        new("vars", Shape.Anything),
        new("include", new ListShape(Include))
    );
}
