using Pando.Config.Syntax;

namespace Pando.Config.Blaze;

/// <summary>The keys of Blaze's files.</summary>
internal static class BlazeSchema
{
    private static readonly KeyShape SchemaKey = new("$schema", Shape.Text);
    private static readonly Shape Selector = new EitherShape(
        new WordShape("all"),
        new RecordShape(
            new("include", ConfigSchema.Expressions),
            new("exclude", ConfigSchema.Expressions),
            new("tags", Shape.Texts)
        ),
        Shape.Texts
    );

    private static readonly KeyShape[] Process =
    [
        new("program", ConfigSchema.Name, IsRequired: true),
        new("arguments", Shape.Texts),
        new("environment", ConfigSchema.Variables),
        new("cwd", Shape.Text),
    ];
    private static readonly KeyShape Quiet = new("quiet", Shape.Flag);
    private static readonly KeyShape UsesShell = new(
        "shell",
        new EitherShape(
            new ShorthandShape(new TextShape("true, or a shell's path", text => text != "false"), "program"),
            new RecordShape(
                new("program", ConfigSchema.Name, IsRequired: true),
                new("kind", new WordShape("posix", "cmd", "powershell"))
            )
        )
    );

    private static readonly Shape Matchers = new ListShape(
        new EitherShape(
            new ShorthandShape(ConfigSchema.Name, "pattern"),
            new RecordShape(
                new("pattern", ConfigSchema.Name, IsRequired: true),
                new("exclude", Shape.Texts),
                new("root", Shape.Text),
                new("behavior", new WordShape("mixed", "timestamps", "hash"))
            )
        )
    );

    private static readonly Shape Invalidation = new RecordShape(
        new("inputChanges", Matchers),
        new("outputChanges", Matchers),
        new("filesMissing", Shape.Texts),
        new(
            "expired",
            new RecordShape(
                new("amount", new TextShape("a number", text => ulong.TryParse(text, out _)), IsRequired: true),
                new("unit", new WordShape("milliseconds", "seconds", "minutes", "hours", "days"), IsRequired: true)
            )
        ),
        new("commandFails", new RecordShape([.. Process, new("verbose", Shape.Flag)])),
        new("envChanges", new RecordShape(new KeyShape("variables", Shape.Texts, IsRequired: true)))
    );

    private static readonly Shape Dependency = new EitherShape(
        ConfigSchema.Name,
        new RecordShape(
            new("target", ConfigSchema.Name, IsRequired: true),
            new("projects", Selector),
            new("optional", Shape.Flag),
            new("cachePropagation", new WordShape("always", "never"))
        )
    );

    public static readonly Shape Commands = new RecordShape(
        UsesShell,
        new(
            "commands",
            new ListShape(
                new EitherShape(
                    ConfigSchema.Name,
                    new RecordShape([
                        .. Process,
                        Quiet,
                        new("detach", Shape.Flag),
                        new("onFailure", ConfigSchema.OnFailure),
                    ])
                )
            ),
            IsRequired: true
        )
    );

    public static readonly Shape Exec = new RecordShape([.. Process, Quiet, UsesShell]);

    public static readonly Shape Project = new RecordShape(
        SchemaKey,
        new(
            "targets",
            new MapShape(
                new RecordShape(
                    new(
                        "executor",
                        new EitherShape(
                            new ShorthandShape(ConfigSchema.Name, "url"),
                            new RecordShape(new KeyShape("url", ConfigSchema.Name, IsRequired: true)) { IsOpen = true }
                        )
                    ),
                    new("options", Shape.Anything),
                    new("description", Shape.Text),
                    new("dependencies", new ListShape(Dependency)),
                    new("cache", new RecordShape(new KeyShape("invalidateWhen", Invalidation))),
                    new("stateless", Shape.Flag)
                )
            )
        )
    );

    public static readonly Shape Workspace = new RecordShape(
        SchemaKey,
        new("name", ConfigSchema.Name, IsRequired: true),
        new(
            "projects",
            new MapShape(
                new EitherShape(
                    new ShorthandShape(ConfigSchema.Name, "path"),
                    new RecordShape(
                        new("path", ConfigSchema.Name, IsRequired: true),
                        new("tags", Shape.Texts with { AddsUp = true }),
                        new("description", Shape.Text)
                    )
                )
            )
        ),
        new(
            "settings",
            new RecordShape(
                new("defaultSelector", Selector),
                new("selectors", new MapShape(Selector)),
                new("parallelism", ConfigSchema.Parallelism),
                new("resolutionParallelism", ConfigSchema.Parallelism),
                new("logLevel", new WordShape("error", "warn", "info", "debug"))
            )
        )
    );

    public static readonly Shape Variables = new RecordShape(
        SchemaKey,
        new("vars", Shape.Anything),
        new(
            "include",
            new ListShape(
                new EitherShape(
                    new ShorthandShape(ConfigSchema.Name, "path"),
                    new RecordShape(new("path", ConfigSchema.Name, IsRequired: true), new("optional", Shape.Flag))
                )
            )
        )
    );
}
