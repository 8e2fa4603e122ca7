using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Tasks;
using Pando.Platform.Processes;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.Cargo;

/// <summary>The checks of one package.</summary>
internal static partial class CargoChecks
{
    private static readonly Lazy<HashSet<string>> Installed = new(() =>
        [.. "cargo-fmt cargo-clippy cargo-audit".Split(' ').Where(program => ProgramPath.Find(program) is not null)]
    );

    public static CheckDefinition[] Of(CargoTasks tasks)
    {
        // cargo repeats the warnings of each path dependency, which are that project's to answer for.
        var warnings = new LogClassifier
        {
            IsWarning = line =>
                line.StartsWith($"warning: `{tasks.Package}` (", StringComparison.Ordinal)
                && line.Contains(" generated ", StringComparison.Ordinal),
            SkipPattern = (MissingComponent(), "the toolchain lacks this component"),
        };
        CheckDefinition Needing(string program, CheckDefinition check) =>
            check.SkippedUnless(Installed.Value.Contains(program), $"there is no {program} on PATH");
        return
        [
            new(Compiler) { Action = tasks.Compiling("check", "--all-targets"), Classifier = warnings },
            Needing(
                "cargo-fmt",
                new(Formatter, "rustfmt")
                {
                    Action = tasks.Plain("fmt", "--check"),
                    Fix = tasks.Plain("fmt"),
                    Classifier = warnings,
                }
            ),
            Needing(
                "cargo-clippy",
                new(Linter, "clippy")
                {
                    Action = tasks.Compiling("clippy", "--all-targets", "--no-deps"),
                    Fix = tasks.Compiling(
                        "clippy",
                        "--all-targets",
                        "--no-deps",
                        "--fix",
                        "--allow-dirty",
                        "--allow-staged",
                        "--allow-no-vcs"
                    ),
                    NeedsCompiler = true,
                    Classifier = warnings,
                }
            ),
            new(Docs, "rustdoc") { Action = tasks.Compiling("doc", "--no-deps"), Classifier = warnings },
            new(Tests) { Task = "test" },
            Needing(
                "cargo-audit",
                new(Audit, "cargo-audit")
                {
                    Action = new ToolAction(tasks.Toolchain, () => ["cargo", "audit"])
                    {
                        Preparation = tasks.Lockfile.Settle,
                    },
                    SharedAt = tasks.Lockfile.Path.Parent,
                    Classifier = LogClassifier.Unreachable(NoDatabase()),
                }
            ),
        ];
    }

    /// <summary>rustup puts each program on PATH, whether or not its component is installed.</summary>
    [GeneratedRegex(@"\Aerror: '[\w.-]+' is not installed for the (?:custom )?toolchain")]
    private static partial Regex MissingComponent();

    [GeneratedRegex(@"\Aerror: couldn't (?:fetch advisory database|update crates\.io index)")]
    private static partial Regex NoDatabase();
}
