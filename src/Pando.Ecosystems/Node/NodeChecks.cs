using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Checks;
using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>Defines the checks of one package. The longer definitions are in the <c>Checks</c> folder.</summary>
internal sealed class NodeChecks(NodePackage package, EcosystemContext context, TypeScriptOutputs typeScript)
{
    private const string LintFixScript = "lint:fix";

    private readonly CheckedPackage _target = new(package, context);

    private PackageJson Manifest => package.Manifest;

    private Installation Installation => package.Installation;

    public IEnumerable<CheckDefinition> Define()
    {
        var formatterChecks = new FormatterChecks(_target);
        CheckDefinition?[] checks =
        [
            // The check itself is not cached, because other tasks need the files that a build writes.
            new(CheckNames.Compiler) { TaskName = "build", IsCached = false },
            DefineUnusedDependenciesCheck(),
            formatterChecks.DefineForPackage(),
            formatterChecks.DefineForRoot(),
            DefineLinterCheck(),
            DefineDocsCheck(),
            DefineTestsCheck(),
            new TypesCheck(_target).Define(),
            new AuditCheck(_target).Define(),
        ];
        return checks.OfType<CheckDefinition>().Select(AddHintAboutRootScript);
    }

    /// <summary>
    /// A check never falls back on a script in the workspace's root manifest by itself. If the root has the script that
    /// a check wants, this sets the message for a package that lacks it, which says how to use the root's.
    /// </summary>
    private CheckDefinition AddHintAboutRootScript(CheckDefinition check)
    {
        if (check.TaskName is not { } script || !package.IsMember)
            return check;
        if (Installation.Manifest?.Scripts.ContainsKey(script) != true)
            return check;

        var setting = "checks: {" + check.Name + ": {task: \"//:" + script + "\"}}";
        return check with { WhyNoTask = $"only the root has a script '{script}'. To run that, set {setting}" };
    }

    /// <summary>knip understands workspaces and must see all of one, so it runs once at the root.</summary>
    private CheckDefinition DefineUnusedDependenciesCheck()
    {
        var files = GlobSet.Parse(Installation.Folder, ["{,.}knip.*", "**/*.{json,js,cjs,mjs,jsx,ts,cts,mts,tsx}"]);
        var check = new CheckDefinition(CheckNames.UnusedDeps, "knip")
        {
            Action = _target.CreateAction("knip", "--dependencies", "--no-progress"),
            SharedFolder = package.IsMember ? Installation.Folder : null,
            ExtraInputs = [new FileGroup([], [files]) { ExcludesIgnoredFiles = true }],
        };
        return check.SkipUnless(package.UsesTool("knip"), "it does not use knip");
    }

    private CheckDefinition DefineLinterCheck()
    {
        var hasFixScript = Manifest.Scripts.ContainsKey(LintFixScript);
        string[] tools = _target.ScriptStarts("lint", "eslint") ? ["eslint"] : [];
        return new CheckDefinition(CheckNames.Linter, tools)
        {
            TaskName = "lint",
            FixAction = hasFixScript ? new ScriptAction(package, LintFixScript, context, typeScript) : null,
            ExtraInputs = [_target.CreateSubtreeGroup()],
        };
    }

    private CheckDefinition DefineDocsCheck()
    {
        string[] command = ["typedoc", "--emit", "none", "--disableSources", "--treatValidationWarningsAsErrors"];
        var check = new CheckDefinition(CheckNames.Docs, "typedoc")
        {
            Action = _target.CreateAction(command),
            DependsOn = CheckedPackage.AfterDependencyBuilds,
        };

        var isDocumented =
            Manifest.Dependencies.ContainsKey("typedoc")
            || _target.HasFile("typedoc.json")
            || _target.HasFile("typedoc.config.js")
            || _target.HasFile("typedoc.config.mjs");
        return check
            .SkipUnless(package.UsesTool("typedoc"), "it does not use TypeDoc")
            .SkipUnless(isDocumented, "it has no typedoc.json");
    }

    private CheckDefinition DefineTestsCheck()
    {
        var script = Manifest.Scripts.GetValueOrDefault("test", "");
        var isPlaceholder = script.Contains("Error: no test specified", StringComparison.Ordinal);
        var check = new CheckDefinition(CheckNames.Tests)
        {
            TaskName = "test",
            ExtraInputs = [_target.CreateSubtreeGroup()],
        };
        return check.SkipUnless(!isPlaceholder, "its test script is npm's placeholder");
    }
}
