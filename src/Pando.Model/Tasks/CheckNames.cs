namespace Pando.Model.Tasks;

/// <summary>The names of the built-in checks, which mean the same in every ecosystem, and of their tools.</summary>
internal static class CheckNames
{
    public const string Compiler = "compiler";
    public const string UnusedDeps = "unused-deps";
    public const string Formatter = "formatter";
    public const string Rules = "rules";
    public const string Linter = "linter";
    public const string Security = "security";
    public const string Docs = "docs";
    public const string Tests = "tests";
    public const string Types = "types";
    public const string Audit = "audit";

    /// <summary>
    /// The checks, in the order in which they are printed. The quick ones that often fail come first.
    /// </summary>
    public static readonly string[] BuiltIn =
    [
        Compiler,
        UnusedDeps,
        Formatter,
        Rules,
        Linter,
        Security,
        Docs,
        Tests,
        Types,
        Audit,
    ];

    /// <summary>
    /// The tools that built-in checks may run. A user can select a check by its tool's name, and each of these is
    /// accepted even in a workspace where no project uses it.
    /// </summary>
    public static readonly string[] Tools =
    [
        "bandit",
        "biome",
        "black",
        "cargo-audit",
        "clippy",
        "credo",
        "csharpier",
        "dialyzer",
        "docfx",
        "doctor",
        "dotnet-format",
        "eslint",
        "ex_doc",
        "ex_unit",
        "gettext",
        "gofmt",
        "govulncheck",
        "knip",
        "mix_audit",
        "mypy",
        "prettier",
        "pyright",
        "pytest",
        "ruff",
        "rustdoc",
        "rustfmt",
        "sobelow",
        "tidy",
        "tsc",
        "typedoc",
        "unused_deps",
        "vet",
    ];
}
