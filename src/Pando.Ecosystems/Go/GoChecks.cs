using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>Defines the built-in checks of one Go module.</summary>
/// <param name="tasks">Its commands.</param>
/// <param name="sources">Its source files.</param>
/// <param name="needsWorkspace">
/// Whether only <c>go.work</c> says where one of its dependencies is. <c>go mod tidy</c> ignores that file, so its
/// check is then skipped.
/// </param>
internal sealed partial class GoChecks(GoTasks tasks, GoModuleSources sources, bool needsWorkspace)
{
    private static readonly Lazy<bool> HasVulnCheck = new(() => ProgramPath.Find("govulncheck") is not null);

    public CheckDefinition[] DefineAll() =>
        [
            new CheckDefinition(CheckNames.Compiler) { TaskName = "build" },
            DefineUnusedDependencies(),
            DefineFormatter(),
            SkipWithoutPackages(DefineLinter()),
            SkipWithoutPackages(new CheckDefinition(CheckNames.Tests) { TaskName = "test" }),
            SkipWithoutPackages(DefineAudit()),
        ];

    /// <summary>Matches a request that failed, a proxy that is turned off, or HTTP status 502, 503 or 504.</summary>
    [GeneratedRegex("""Get "https?://[^"]*": |module lookup disabled by GOPROXY=off|: 50[234] """)]
    private static partial Regex NetworkFailure();

    private CheckDefinition SkipWithoutPackages(CheckDefinition check) =>
        check.SkipUnless(sources.HasPackages, "it has no packages");

    private CheckDefinition DefineUnusedDependencies()
    {
        var check = new CheckDefinition(CheckNames.UnusedDeps, "tidy")
        {
            Action = tasks.CreateToolAction(["go", "mod", "tidy", "-diff"], GoModTidy.RunDiff),
            FixAction = tasks.CreateGoAction("mod", "tidy"),
            Classifier = new LogClassifier
            {
                SkipPattern = new SkipPattern(NetworkFailure(), "the modules that it needs cannot be fetched"),
            },
        };
        return check.SkipUnless(!needsWorkspace, "go mod tidy would not see the modules that go.work gives it");
    }

    private CheckDefinition DefineFormatter()
    {
        int Format(Command command, ActionContext context) => Gofmt.Run(command, sources.ListRelativePaths(), context);

        return new CheckDefinition(CheckNames.Formatter, "gofmt")
        {
            Action = tasks.CreateToolAction(["gofmt", "-l", "."], Format),
            FixAction = tasks.CreateToolAction(["gofmt", "-w", "."], Format),
        };
    }

    private CheckDefinition DefineLinter() =>
        new(CheckNames.Linter, "vet") { Action = tasks.CreateGoAction("vet", "./..."), NeedsCompiler = true };

    private CheckDefinition DefineAudit()
    {
        var check = new CheckDefinition(CheckNames.Audit, "govulncheck")
        {
            Action = tasks.CreateToolAction(["govulncheck", "./..."]),
            NeedsCompiler = true,
            Classifier = LogClassifier.SkipWhenUnreachable(NetworkFailure()),
        };
        return check.SkipUnless(HasVulnCheck.Value, "there is no govulncheck on PATH");
    }
}
