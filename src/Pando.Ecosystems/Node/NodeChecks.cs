using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.Node;

/// <summary>The checks of one package. A tool is in use where the package, or the root of its workspace, depends on it.</summary>
internal sealed partial class NodeChecks(NodePackage package, EcosystemContext context, TypeScriptOutputs typeScript)
{
    private static readonly TaskDependency[] AfterBuilds = [new("^build")];

    private PackageJson Manifest => package.Manifest;

    private Installation Installation => package.Installation;

    /// <summary>The sources of nested projects too, since a tool that is given a folder goes into all of it.</summary>
    private FileGroup Subtree => new([], [new([Glob.Literal(Manifest.Folder)], [])]) { SourcesOnly = true };

    /// <summary>The scripts of the root run only when asked for, so a check that is skipped for want of one says how.</summary>
    public IEnumerable<CheckDefinition> All() =>
        Offered()
            .Select(check =>
                check.Task is { } script
                && package.IsMember
                && Installation.Manifest?.Scripts.ContainsKey(script) == true
                    ? check with
                    {
                        WhyNoTask =
                            $"only the root has a script '{script}'. To run that, set checks: {{{check.Name}: {{task: \"//:{script}\"}}}}",
                    }
                    : check
            );

    private CheckDefinition[] Offered() =>
        [
            new(Compiler) { Task = "build", IsCached = false },
            Knip(),
            Formatting(),
            .. FormattingRoot(),
            new(Linter, Runs("lint", "eslint"))
            {
                Task = "lint",
                Fix = Manifest.Scripts.ContainsKey("lint:fix")
                    ? new ScriptAction(package, "lint:fix", context, typeScript)
                    : null,
                AlsoReads = [Subtree],
            },
            new CheckDefinition(Docs, "typedoc")
            {
                Action = Program("typedoc", "--emit", "none", "--disableSources", "--treatValidationWarningsAsErrors"),
                DependsOn = AfterBuilds,
            }
                .SkippedUnless(Uses("typedoc"), "it does not use TypeDoc")
                .SkippedUnless(
                    Manifest.Dependencies.ContainsKey("typedoc")
                        || Has("typedoc.json")
                        || Has("typedoc.config.js")
                        || Has("typedoc.config.mjs"),
                    "it has no typedoc.json"
                ),
            new CheckDefinition(Tests) { Task = "test", AlsoReads = [Subtree] }.SkippedUnless(
                Manifest
                    .Scripts.GetValueOrDefault("test")
                    ?.Contains("Error: no test specified", StringComparison.Ordinal) != true,
                "its test script is npm's placeholder"
            ),
            Typing(),
            Auditing(),
        ];

    [GeneratedRegex(
        """
            \A\s*npm\ (?:error|ERR!|warn|WARN)\ audit\ (?:endpoint|request|[45]\d\d)
            |ERR_PNPM_AUDIT_(?:BAD_RESPONSE|ENDPOINT_NOT_EXISTS)
            |\b(?:getaddrinfo|connect|read)\ E(?:NOTFOUND|CONNREFUSED|CONNRESET|AI_AGAIN|TIMEDOUT|NETUNREACH)\b|\bYN0035\b
            |Request\ failed\ \\?"[45]\d\d|audit\ request\ failed
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Unreachable();

    private bool Uses(string tool) =>
        Manifest.Dependencies.ContainsKey(tool) || Installation.Manifest?.Dependencies.ContainsKey(tool) == true;

    private bool Has(string name) => context.Checkout.Sources.Listing.Contains(Manifest.Folder.Child(name));

    private ProgramAction Program(params string[] words) => new(package, context, words);

    /// <summary>The tool's name, if the script starts it.</summary>
    private string[] Runs(string script, string tool) =>
        ProgramResolver.ProgramsIn(Manifest.Scripts.GetValueOrDefault(script, "")).Contains(tool) ? [tool] : [];

    /// <summary>knip knows workspaces, and must see the whole of one.</summary>
    private CheckDefinition Knip() =>
        new CheckDefinition(UnusedDeps, "knip")
        {
            Action = Program("knip", "--dependencies", "--no-progress"),
            SharedAt = package.IsMember ? Installation.Folder : null,
            AlsoReads =
            [
                new(
                    [],
                    [GlobSet.Parse(Installation.Folder, ["{,.}knip.*", "**/*.{json,js,cjs,mjs,jsx,ts,cts,mts,tsx}"])]
                )
                {
                    SourcesOnly = true,
                },
            ],
        }.SkippedUnless(Uses("knip"), "it does not use knip");

    private CheckDefinition Formatting()
    {
        var folders = Manifest.Folder.AndAbove().Reverse().ToList();
        WorkspacePath[] ignoring =
        [
            .. folders.Select(folder => folder.Child(".gitignore")),
            .. folders.Select(folder => folder.Child(".prettierignore")),
        ];
        FileGroup[] reads = [Subtree, new(ignoring)];
        if (!Uses("prettier") && Uses("@biomejs/biome"))
        {
            return new(Formatter, "biome")
            {
                Action = Program("biome", "format", "."),
                Fix = Program("biome", "format", "--write", "."),
                AlsoReads = reads,
            };
        }

        // Prettier looks for these only in the folder that it runs in.
        var root = context.Checkout.Root;
        string[] options =
        [
            .. ignoring
                .Where(context.Checkout.Sources.Listing.Contains)
                .SelectMany(file =>
                    new[] { "--ignore-path", Path.GetRelativePath(root.Absolute(Manifest.Folder), root.Absolute(file)) }
                ),
            ".",
        ];
        return new CheckDefinition(Formatter, "prettier")
        {
            Action = Program(["prettier", "--check", .. options]),
            Fix = Program(["prettier", "--write", "--list-different", .. options]),
            AlsoReads = reads,
        }.SkippedUnless(Uses("prettier"), "it uses neither Prettier nor Biome");
    }

    /// <summary>The files outside every member, where a script of the root shows that those are formatted too.</summary>
    private CheckDefinition[] FormattingRoot()
    {
        if (
            !package.IsMember
            || Installation.Manifest is not { } root
            || Installation.Lists(root.Path)
            || !root.Scripts.Values.Any(script => ProgramResolver.ProgramsIn(script).Contains("prettier"))
        )
        {
            return [];
        }
        string[] files =
        [
            ".",
            .. Installation
                .MemberPatterns.Where(pattern => !pattern.StartsWith('!'))
                .Select(pattern => $"!{pattern.TrimEnd('/')}/**"),
        ];
        return
        [
            new(Formatter, "prettier")
            {
                Action = Program(["prettier", "--check", .. files]),
                Fix = Program(["prettier", "--write", "--list-different", .. files]),
                SharedAt = Installation.Folder,
                IsForRoot = true,
            },
        ];
    }

    private CheckDefinition Typing()
    {
        var script = "typecheck type-check check-types".Split(' ').FirstOrDefault(Manifest.Scripts.ContainsKey)
            ?? "typecheck";
        var canCompile = Uses("typescript") && Has("tsconfig.json");
        return new(Types, canCompile ? ["tsc"] : Runs(script, "tsc"))
        {
            Task = script,
            Action = canCompile ? Compiling() : null,
            DependsOn = AfterBuilds,
        };
    }

    /// <summary>A configuration that only refers to others holds no file, and would pass whatever they hold. The compiler's notes stay out of the sources.</summary>
    private ProgramAction Compiling()
    {
        var (root, onlyRefers) = (context.Checkout.Root, false);
        try
        {
            using var json = TextFile.ParseJson(
                Disk.TryRead(root.Absolute(Manifest.Folder.Child("tsconfig.json"))) ?? []
            );
            var lists = new[] { json.RootElement.Get("files"), json.RootElement.Get("include") };
            onlyRefers =
                json.RootElement.Get("references").Items.Any()
                && lists.Any(list => list.ValueKind == JsonValueKind.Array)
                && !lists.Any(list => list.Items.Any());
        }
        catch (JsonException)
        {
            // The compiler will say what is wrong with it.
        }

        var notes = root.Absolute(
            new($"{StateFolder.Name}/tsc/{Digest.Of(Manifest.Path.Value).ToString()[..16]}.tsbuildinfo")
        );
        return onlyRefers
            ? Program("tsc", "--build", "--noEmit")
            : Program(
                "tsc",
                "--noEmit",
                "--incremental",
                "--tsBuildInfoFile",
                Path.GetRelativePath(root.Absolute(Manifest.Folder), notes)
            );
    }

    /// <summary>Told to work offline, npm would find nothing and pass. Retries would take over a minute to give up.</summary>
    private CheckDefinition Auditing() =>
        new CheckDefinition(Audit)
        {
            Action = new ProgramAction(
                package,
                context,
                Installation.IsYarnBerry
                    ? ["yarn", "npm", "audit", "--all", "--recursive"]
                    : [Installation.Manager, "audit"]
            )
            {
                Variables =
                [
                    ("npm_config_offline", "false"),
                    ("npm_config_fetch_retries", "0"),
                    ("pnpm_config_fetch_retries", "0"),
                    .. Installation.IsYarnBerry ? [("YARN_HTTP_RETRY", "0")] : Array.Empty<(string, string)>(),
                ],
            },
            SharedAt = Installation.Folder,
            Classifier = LogClassifier.Unreachable(Unreachable()),
        }.SkippedUnless(Installation.Lockfile is not null, "it has no lockfile");
}
