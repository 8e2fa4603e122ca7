using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.DotNet;

/// <summary>The checks of each project.</summary>
internal sealed partial class DotNetChecks(
    DotNetContext run,
    DotNetInputs reach,
    IReadOnlyCollection<DotNetProject> all
)
{
    private static readonly string[] CSharpierSettings =
    [
        ".csharpierrc",
        ".csharpierrc.json",
        ".csharpierrc.yaml",
        ".csharpierignore",
    ];

    private readonly Lazy<UnusedVersionsAction> _unused = new(() =>
        new([.. all.Where(project => DotNetInputs.CentralFiles(project.Evaluation).Any())], run)
    );
    private readonly Lazy<WorkspacePath[]> _docfx = new(() =>
        [.. run.Checkout.Sources.Listing.Files.Where(file => file.Name is "docfx.json")]
    );

    private readonly ConcurrentDictionary<string, Toolchain> _toolchains = new();

    private WorkspaceRoot Root => run.Checkout.Root;

    /// <summary>The analyzers run with the compiler, which so goes by the linter's name too.</summary>
    public CheckDefinition[] Of(DotNetProject project) =>
        project.Evaluation.Error != ""
            ?
            [
                new(Compiler, Linter) { Task = "build" },
                new(Formatter) { Task = "format" },
                new(Tests) { Task = "test" },
            ]
            :
            [
                new(Compiler, Linter)
                {
                    Task = "build",
                    Classifier = new() { IsWarning = CompilerWarnings.IsWarning },
                },
                new CheckDefinition(UnusedDeps)
                {
                    Action = _unused.Value,
                    SharedAt = WorkspacePath.Root,
                    AlsoReads = [UnusedVersionsAction.ProjectFiles],
                }.SkippedUnless(
                    DotNetInputs.CentralFiles(project.Evaluation).Any(),
                    "its package versions are not central"
                ),
                Formatting(project),
                Documenting(project),
                new CheckDefinition(Tests) { Task = "test", WhyNoTask = "it is no test project" },
                new CheckDefinition(Audit)
                {
                    Action = new AuditAction(project, run),
                    Classifier = LogClassifier.Unreachable(Unanswered()),
                }
                    .SkippedUnless(!project.Evaluation.Has("NuGetAudit", "false"), "NuGetAudit is off")
                    .SkippedUnless(project.Declared.Packages.Count > 0, "it references no packages"),
            ];

    [GeneratedRegex(@"\A" + AuditAction.Unanswered)]
    private static partial Regex Unanswered();

    private static IEnumerable<WorkspacePath> Above(WorkspacePath folder, string[] names) =>
        folder.AndAbove().SelectMany(above => names.Select(above.Join));

    /// <summary>The version that the nearest tool manifest pins, if any has the tool.</summary>
    private string? LocalTool(WorkspacePath folder, string id) =>
        Above(folder, ToolManifests.Names)
            .Where(run.Checkout.Sources.Listing.Contains)
            .Select(manifest =>
            {
                try
                {
                    using var json = TextFile.ParseJson(Disk.TryRead(Root.Absolute(manifest)) ?? []);
                    return json
                        .RootElement.Get("tools")
                        .Members.Where(tool => tool.Name.Equals(id, StringComparison.OrdinalIgnoreCase))
                        .Select(tool => tool.Value.Get("version").Text)
                        .FirstOrDefault();
                }
                catch (JsonException error)
                {
                    run.Checkout.Notices.Warn(
                        $"{manifest}:{error.LineNumber + 1}: this is not valid JSON, so no check uses its tools. {TextFile.Reason(error)}"
                    );
                    return null;
                }
            })
            .FirstOrDefault(version => version is not null);

    /// <summary>A local tool's version is in its manifest. A global one is asked.</summary>
    private ToolAction Tool(string id, bool isLocal, params string[] arguments) =>
        new(_toolchains.GetOrAdd(isLocal ? "dotnet" : id, program => new(program, [program, "--version"], [])), () =>
            [.. isLocal ? ["dotnet"] : Array.Empty<string>(), id, .. arguments]
        )
        {
            // DocFX restores and loads the projects itself.
            Claims = id == "docfx" ? [DotNetAction.Alone] : [],
        };

    private CheckDefinition Formatting(DotNetProject project)
    {
        var (folder, language) = (project.Manifest.Parent, Path.GetExtension(project.FileName).ToLowerInvariant());
        var pinned = LocalTool(folder, "csharpier");
        if (
            language == ".csproj"
            && (
                pinned is not null
                || project.Uses("CSharpier")
                || Above(folder, CSharpierSettings).Any(run.Checkout.Sources.Listing.Contains)
            )
        )
        {
            // Its commands changed with version 1.
            var (check, fix) = pinned is ['0', '.', ..] ? ("--check", Array.Empty<string>()) : ("check", ["format"]);
            return new CheckDefinition(Formatter, "csharpier")
            {
                Action = Tool("csharpier", pinned is not null, check, "."),
                Fix = Tool("csharpier", pinned is not null, [.. fix, "."]),
                AlsoReads =
                [
                    new(Above(folder, [.. CSharpierSettings, .. ToolManifests.Names, ".gitignore"])),
                    new([], [new([Glob.Literal(folder)], [])]) { SourcesOnly = true },
                ],
            }.SkippedUnless(
                pinned is not null || !project.Uses("CSharpier") || ProgramPath.Find("csharpier") is not null,
                "CSharpier runs only as part of its build"
            );
        }

        // It can run an analyzer or a generator from the workspace only once that is built.
        var analyzers = project
            .References.Select(reference => reference.Project)
            .Where(referenced => referenced.IsInWorkspace && referenced.Uses("Microsoft.CodeAnalysis.C"))
            .Select(referenced => referenced.Manifest.Value)
            .ToList();
        return new CheckDefinition(Formatter, "dotnet-format")
        {
            Action = new FormatAction(project, run, reach),
            Fix = new FormatAction(project, run),
            DependsOn = analyzers.Count == 0 ? [] : [new("^build") { Projects = ListNode.Of(null!, analyzers) }],
        }.SkippedUnless(language != ".fsproj", "dotnet format does not know F#");
    }

    /// <summary>A site's settings lie in a project's folder, or else speak for all the projects. They may name any file, so it is not cached.</summary>
    private CheckDefinition Documenting(DotNetProject project)
    {
        var folder = project.Manifest.Parent;
        var site = _docfx
            .Value.Where(file => file.Parent == folder)
            .Concat(_docfx.Value.Where(file => !all.Any(other => other.Manifest.Parent == file.Parent)))
            .Select(WorkspacePath? (file) => file.Parent)
            .FirstOrDefault();
        return new CheckDefinition(Docs, "docfx")
        {
            Action = Tool("docfx", LocalTool(site ?? folder, "docfx") is not null, "docfx.json", "--warningsAsErrors"),
            SharedAt = site,
            IsCached = false,
        }.SkippedUnless(site is not null, "there is no docfx.json");
    }
}
