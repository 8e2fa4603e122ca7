using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.Mix;

/// <summary>The checks of one project. A tool that only its umbrella has runs there, once for all the applications.</summary>
internal sealed partial class MixChecks(Checkout checkout, MixTasks own, MixTasks? umbrella)
{
    private const string FormatterFile = ".formatter.exs";

    /// <summary>An umbrella's own. With no files named, Mix would go into the applications again.</summary>
    private static readonly string[] RootFiles = ["mix.exs", "config/*.exs"];

    public IEnumerable<CheckDefinition> All()
    {
        yield return new(Compiler)
        {
            Action = own.Mix("compile", "--warnings-as-errors", "--force"),
            Classifier = new() { OnlyWarned = Warned() },
        };

        // From anywhere else, the packages of the lockfile's other users would seem unused, and the fix would unlock them.
        yield return Where(
            tasks => tasks.File.Folder == own.File.Lockfile.Parent,
            "it shares its lockfile with projects that Mix cannot see from it",
            tasks =>
                new(UnusedDeps, "unused_deps")
                {
                    Action = tasks.Mix("deps.unlock", "--check-unused"),
                    Fix = tasks.Mix("deps.unlock", "--unused"),
                    AlsoReads = [new([own.File.Lockfile])],
                }
        );
        yield return Where(
            tasks => Exists(tasks.File.Folder.Child(FormatterFile)),
            $"it has no {FormatterFile}",
            tasks =>
                new(Formatter)
                {
                    Action = tasks.Mix("format", "--check-formatted"),
                    Fix = tasks.Mix("format"),
                    AlsoReads = [new(own.File.Folder.AndAbove().Select(folder => folder.Child(FormatterFile)))],
                }
        );
        if (
            umbrella is not null
            && Exists(own.File.Folder.Child(FormatterFile))
            && TextFile.TryRead(checkout.Root.Absolute(umbrella.File.Folder.Child(FormatterFile))) is { } inputs
            && RootFiles
                .Where(pattern => inputs.Contains(pattern.Split('.', '/')[0], StringComparison.Ordinal))
                .ToArray()
                is [_, ..] files
        )
        {
            yield return new(Formatter)
            {
                Action = umbrella.Mix("format", ["--check-formatted", .. files]),
                Fix = umbrella.Mix("format", files),
                SharedAt = umbrella.File.Folder,
                IsForRoot = true,
            };
        }

        yield return Using("credo", new(Linter, "credo"), "credo");
        yield return Using("sobelow", new(Security, "sobelow"), "sobelow", "--exit");
        yield return Using("ex_doc", new(Docs, "ex_doc"), "docs");
        yield return new CheckDefinition(Tests, "ex_unit")
        {
            Task = "test",
            Retry = own.Mix("test", ["--failed"], Retry),
        }.SkippedUnless(own.File.Paths("test_paths", "test").Exists(Exists), "it has no test folder");
        yield return Using("dialyxir", new(Types, "dialyzer"), "dialyzer");
        yield return Using(
            "mix_audit",
            new(Audit, "mix_audit") { Classifier = LogClassifier.Unreachable(NoAdvisories()) },
            "deps.audit"
        );

        // These have no counterpart in other ecosystems, so their absence is not worth a line.
        foreach (
            var check in new[]
            {
                Using("doctor", new("doctor"), "doctor"),
                Using("gettext", new("gettext"), "gettext.extract", "--check-up-to-date"),
            }.Where(check => check.Absent is null)
        )
        {
            yield return check;
        }
    }

    [GeneratedRegex("Compilation failed due to warnings while using the --warnings-as-errors option")]
    private static partial Regex Warned();

    [GeneratedRegex(@"\Afatal: (?:unable to access|could not read)")]
    private static partial Regex NoAdvisories();

    /// <summary>Mix passes where it has no failure on record, as after tests that did not compile.</summary>
    private static int Retry(Command command, ActionContext output) =>
        output.Capture(command, shows: true) is var retried
        && retried.ExitCode == 0
        && !retried.Lines.Any(line => line.StartsWith("Finished in ", StringComparison.Ordinal))
            ? output.Run(command with { Argv = [.. command.Argv.Where(word => word != "--failed")] })
            : retried.ExitCode;

    /// <summary>mix_audit fetches its advisories with git, and finds nothing wrong when that fails.</summary>
    private static int Audited(Command command, ActionContext output) =>
        output.Capture(command, shows: true) is var audit
        && audit.ExitCode == 0
        && audit.Lines.Any(NoAdvisories().IsMatch)
            ? 1
            : audit.ExitCode;

    private bool Exists(WorkspacePath path) => Path.Exists(checkout.Root.Absolute(path));

    private CheckDefinition Using(string package, CheckDefinition check, string task, params string[] options) =>
        Where(
            tasks =>
                tasks.File.Packages.Exists(used => used.Name == package)
                || tasks.File.Links.Exists(link => link.Name == package),
            $"it does not depend on {package}",
            tasks =>
                check with
                {
                    Action = check.Name == Audit ? tasks.Mix(task, options, Audited) : tasks.Mix(task, options),
                    NeedsCompiler = check.Name != Audit,
                }
        );

    private CheckDefinition Where(Func<MixTasks, bool> has, string whyNot, Func<MixTasks, CheckDefinition> define) =>
        !has(own) && umbrella is not null && has(umbrella)
            ? define(umbrella) with
            {
                SharedAt = umbrella.File.Folder,
            }
            : define(own).SkippedUnless(has(own), whyNot);
}
