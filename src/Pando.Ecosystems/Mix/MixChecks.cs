using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Defines the built-in checks of one Mix project. An umbrella is a Mix project that groups several applications. If
/// only the umbrella has a check's tool, the check runs there, once for all its applications.
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="own">The project's commands.</param>
/// <param name="umbrella">Its umbrella's commands, if it is in one.</param>
internal sealed partial class MixChecks(WorkspaceRoot root, MixTasks own, MixTasks? umbrella)
{
    private const string FormatterFile = ".formatter.exs";

    /// <summary>
    /// The files of an umbrella that lie outside its applications. Its <c>.formatter.exs</c> usually lists them, as
    /// <c>inputs: ["mix.exs", "config/*.exs"]</c>. That file is code, so it is only searched for each pattern's word.
    /// </summary>
    private static readonly (string Word, string Pattern)[] UmbrellaFiles =
    [
        ("mix", "mix.exs"),
        ("config", "config/*.exs"),
    ];

    public IEnumerable<CheckDefinition> DefineAll()
    {
        yield return DefineCompiler();
        yield return DefineUnusedDependencies();
        yield return DefineFormatter();
        if (DefineUmbrellaFormatter() is { } umbrellaFormatter)
            yield return umbrellaFormatter;

        yield return DefineLinter();
        yield return DefineSecurity();
        yield return DefineDocs();
        yield return DefineTests();
        yield return DefineTypes();
        yield return DefineAudit();

        // These have no counterpart in other ecosystems, so a project that lacks them does not list them as skipped.
        CheckDefinition[] extras = [DefineDoctor(), DefineGettext()];
        foreach (var check in extras.Where(check => check.WhyAbsent is null))
            yield return check;
    }

    [GeneratedRegex("Compilation failed due to warnings while using the --warnings-as-errors option")]
    private static partial Regex FailedOnWarnings();

    [GeneratedRegex(@"\Afatal: (?:unable to access|could not read)")]
    private static partial Regex GitFetchFailure();

    /// <summary>
    /// <c>mix test --failed</c> passes without running anything if it has no failure on record, as after tests that did
    /// not compile. All the tests are run in that case.
    /// </summary>
    private static int RetryFailedTests(Command command, ActionContext context)
    {
        var output = context.CaptureCommand(command, showsOutput: true);
        var hasRunTests = output.Lines.Any(line => line.StartsWith("Finished in ", StringComparison.Ordinal));
        if (output.ExitCode != 0 || hasRunTests)
            return output.ExitCode;

        return context.RunCommand(command with { Argv = [.. command.Argv.Where(word => word != "--failed")] });
    }

    /// <summary>
    /// Runs mix_audit, which fetches its advisories with git and exits with zero even if that fails. This returns 1 in
    /// that case, so that the check is reported as skipped, and not as passed.
    /// </summary>
    private static int RunAudit(Command command, ActionContext context)
    {
        var output = context.CaptureCommand(command, showsOutput: true);
        var hasPassedBlindly = output.ExitCode == 0 && output.Lines.Any(GitFetchFailure().IsMatch);
        return hasPassedBlindly ? 1 : output.ExitCode;
    }

    private CheckDefinition DefineCompiler() =>
        new(CheckNames.Compiler)
        {
            Action = own.CreateAction("compile", "--warnings-as-errors", "--force"),
            Classifier = new LogClassifier { OnlyWarningsPattern = FailedOnWarnings() },
        };

    /// <summary>
    /// The check for lockfile entries that nothing uses. It runs only in the lockfile's own folder. From anywhere else,
    /// the packages of the other projects that share the lockfile would seem unused, and the fix would unlock them.
    /// </summary>
    private CheckDefinition DefineUnusedDependencies() =>
        DefineInProjectOrUmbrella(
            canRun: file => file.Folder == own.File.Lockfile.Parent,
            skipReason: "it shares its lockfile with projects that Mix cannot see from it",
            define: tasks => new CheckDefinition(CheckNames.UnusedDeps, "unused_deps")
            {
                Action = tasks.CreateAction("deps.unlock", "--check-unused"),
                FixAction = tasks.CreateAction("deps.unlock", "--unused"),
                ExtraInputs = [new FileGroup([own.File.Lockfile])],
            }
        );

    private CheckDefinition DefineFormatter() =>
        DefineInProjectOrUmbrella(
            canRun: HasFormatterFile,
            skipReason: $"it has no {FormatterFile}",
            define: tasks => new CheckDefinition(CheckNames.Formatter)
            {
                Action = tasks.CreateAction("format", "--check-formatted"),
                FixAction = tasks.CreateAction("format"),
                ExtraInputs =
                [
                    new FileGroup(own.File.Folder.SelfAndAncestors().Select(folder => folder.Child(FormatterFile))),
                ],
            }
        );

    /// <summary>
    /// If an application has its own <c>.formatter.exs</c>, its formatter check runs in its own folder, and misses the
    /// umbrella's files. This second check covers those. Null if it is not needed.
    /// </summary>
    private CheckDefinition? DefineUmbrellaFormatter()
    {
        if (umbrella is null || !HasFormatterFile(own.File))
            return null;

        // The files are named because Mix would otherwise go into the applications again.
        var settings = root.ReadTextOrEmpty(umbrella.File.Folder.Child(FormatterFile));
        var patterns = UmbrellaFiles
            .Where(files => settings.Contains(files.Word, StringComparison.Ordinal))
            .Select(files => files.Pattern)
            .ToArray();
        if (patterns.Length == 0)
            return null;

        return new CheckDefinition(CheckNames.Formatter)
        {
            Action = umbrella.CreateAction("format", ["--check-formatted", .. patterns]),
            FixAction = umbrella.CreateAction("format", patterns),
            SharedFolder = umbrella.File.Folder,
            CoversUnownedFiles = true,
        };
    }

    private CheckDefinition DefineLinter() =>
        DefineForPackage(new CheckDefinition(CheckNames.Linter, "credo"), package: "credo", task: "credo");

    private CheckDefinition DefineSecurity()
    {
        var check = new CheckDefinition(CheckNames.Security, "sobelow");
        return DefineForPackage(check, package: "sobelow", task: "sobelow", "--exit");
    }

    private CheckDefinition DefineDocs() =>
        DefineForPackage(new CheckDefinition(CheckNames.Docs, "ex_doc"), package: "ex_doc", task: "docs");

    private CheckDefinition DefineTypes() =>
        DefineForPackage(new CheckDefinition(CheckNames.Types, "dialyzer"), package: "dialyxir", task: "dialyzer");

    private CheckDefinition DefineDoctor() =>
        DefineForPackage(new CheckDefinition(Name: "doctor"), package: "doctor", task: "doctor");

    private CheckDefinition DefineGettext()
    {
        var check = new CheckDefinition(Name: "gettext");
        return DefineForPackage(check, package: "gettext", task: "gettext.extract", "--check-up-to-date");
    }

    private CheckDefinition DefineTests()
    {
        var check = new CheckDefinition(CheckNames.Tests, "ex_unit")
        {
            TaskName = "test",
            RetryAction = own.CreateAction("test", ["--failed"], RetryFailedTests),
        };
        return check.SkipUnless(own.File.TestFolders.Exists(Exists), "it has no test folder");
    }

    private CheckDefinition DefineAudit() =>
        DefineInProjectOrUmbrella(
            canRun: file => file.DependsOn("mix_audit"),
            skipReason: "it does not depend on mix_audit",
            define: tasks => new CheckDefinition(CheckNames.Audit, "mix_audit")
            {
                Action = tasks.CreateAction("deps.audit", [], RunAudit),
                Classifier = LogClassifier.SkipWhenUnreachable(GitFetchFailure()),
            }
        );

    /// <summary>Completes a check with the action <c>mix task options</c>, where a package brings the task.</summary>
    private CheckDefinition DefineForPackage(
        CheckDefinition check,
        string package,
        string task,
        params string[] options
    ) =>
        DefineInProjectOrUmbrella(
            canRun: file => file.DependsOn(package),
            skipReason: $"it does not depend on {package}",
            define: tasks => check with { Action = tasks.CreateAction(task, options), NeedsCompiler = true }
        );

    /// <summary>The check runs in the project if it can, or else in the umbrella, or else is skipped.</summary>
    private CheckDefinition DefineInProjectOrUmbrella(
        Func<MixFile, bool> canRun,
        string skipReason,
        Func<MixTasks, CheckDefinition> define
    )
    {
        var canRunInProject = canRun(own.File);
        if (!canRunInProject && umbrella is not null && canRun(umbrella.File))
            return define(umbrella) with { SharedFolder = umbrella.File.Folder };

        return define(own).SkipUnless(canRunInProject, skipReason);
    }

    private bool HasFormatterFile(MixFile file) => Exists(file.Folder.Child(FormatterFile));

    private bool Exists(WorkspacePath path) => Path.Exists(root.ToAbsolute(path));
}
