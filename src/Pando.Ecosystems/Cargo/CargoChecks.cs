using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Defines the built-in checks of one Rust package.</summary>
internal sealed partial class CargoChecks(CargoTasks tasks)
{
    private static readonly string[] OptionalPrograms = ["cargo-fmt", "cargo-clippy", "cargo-audit"];

    private static readonly Lazy<HashSet<string>> InstalledPrograms = new(() =>
        [.. OptionalPrograms.Where(program => ProgramPath.Find(program) is not null)]
    );

    /// <summary>Fails a check if the package has warnings, and skips it if rustup has not installed its tool.</summary>
    private LogClassifier Classifier =>
        field ??= new LogClassifier
        {
            IsWarningLine = IsOwnWarningCount,
            SkipPattern = new SkipPattern(MissingComponent(), "the toolchain lacks this component"),
        };

    public CheckDefinition[] DefineAll() =>
        [
            DefineCompiler(),
            SkipUnlessInstalled(DefineFormatter(), "cargo-fmt"),
            SkipUnlessInstalled(DefineLinter(), "cargo-clippy"),
            DefineDocs(),
            new CheckDefinition(CheckNames.Tests) { TaskName = "test" },
            SkipUnlessInstalled(DefineAudit(), "cargo-audit"),
        ];

    private static CheckDefinition SkipUnlessInstalled(CheckDefinition check, string program) =>
        check.SkipUnless(InstalledPrograms.Value.Contains(program), $"there is no {program} on PATH");

    /// <summary>rustup puts each program on PATH, whether or not its component is installed.</summary>
    [GeneratedRegex(@"\Aerror: '[\w.-]+' is not installed for the (?:custom )?toolchain")]
    private static partial Regex MissingComponent();

    [GeneratedRegex(@"\Aerror: couldn't (?:fetch advisory database|update crates\.io index)")]
    private static partial Regex UnreachableDatabase();

    /// <summary>
    /// Whether the line is cargo's count of this package's warnings, which ends like "(lib) generated 2 warnings".
    /// cargo prints such a line for each path dependency too, but those must fail only that dependency's check.
    /// </summary>
    private bool IsOwnWarningCount(string line) =>
        line.StartsWith($"warning: `{tasks.Package}` (", StringComparison.Ordinal)
        && line.Contains(" generated ", StringComparison.Ordinal);

    private CheckDefinition DefineCompiler() =>
        new(CheckNames.Compiler)
        {
            Action = tasks.CreateCompileAction("check", "--all-targets"),
            Classifier = Classifier,
        };

    private CheckDefinition DefineFormatter() =>
        new(CheckNames.Formatter, "rustfmt")
        {
            Action = tasks.CreateFormatAction("--check"),
            FixAction = tasks.CreateFormatAction(),
            Classifier = Classifier,
        };

    private CheckDefinition DefineLinter()
    {
        string[] options = ["--all-targets", "--no-deps"];
        string[] fixOptions = [.. options, "--fix", "--allow-dirty", "--allow-staged", "--allow-no-vcs"];
        return new CheckDefinition(CheckNames.Linter, "clippy")
        {
            Action = tasks.CreateCompileAction("clippy", options),
            FixAction = tasks.CreateCompileAction("clippy", fixOptions),
            NeedsCompiler = true,
            Classifier = Classifier,
        };
    }

    private CheckDefinition DefineDocs() =>
        new(CheckNames.Docs, "rustdoc")
        {
            Action = tasks.CreateCompileAction("doc", "--no-deps"),
            Classifier = Classifier,
        };

    private CheckDefinition DefineAudit() =>
        new(CheckNames.Audit, "cargo-audit")
        {
            Action = new ToolAction(tasks.Toolchain, () => ["cargo", "audit"])
            {
                Preparation = tasks.Lockfile.GenerateIfMissing,
            },
            SharedFolder = tasks.Lockfile.Path.Parent,
            Classifier = LogClassifier.SkipWhenUnreachable(UnreachableDatabase()),
        };
}
