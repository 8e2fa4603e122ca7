namespace Pando.EndToEnd.Portable;

/// <summary>Workspaces whose tasks run the child program.</summary>
internal static class ChildTasks
{
    /// <summary>app depends on lib. Each build copies its project's source to <c>dist/out</c>.</summary>
    public const string Pair = """
        -- pando.yaml --
        projects:
          lib: lib
          app: {path: app, dependsOn: [lib]}
        tasks:
          build:
            command: [child, join, dist/out, src/in, then, print-variable, PANDO_PROJECT_NAME]
            dependsOn: [^build]
            outputs: [dist/**]
        -- lib/src/in --
        lib
        -- app/src/in --
        app

        """;

    /// <summary>What a shell, or a program's own parser, is likely to change.</summary>
    public static readonly string[] HardArguments =
    [
        "two words",
        "a&b|c<d>e",
        "^caret^",
        "say \"hi\"",
        "\"&echo injected",
        @"C:\ends with\",
        @"a\\""b",
        "(!x!)",
        "",
        "it's $HOME `x`",
        "é ✔",
    ];

    /// <summary>Wine's <c>cmd.exe</c> expands these more often than that of Windows does.</summary>
    public static readonly string[] PercentArguments = ["50%", "%PATH%", "%1", "%PATH:a=b%"];

    /// <summary>Reads what a <c>save-arguments</c> step wrote.</summary>
    public static string[] ReadArguments(this Repo repo, string file) => repo.Read(file).Split('\0')[..^1];
}
