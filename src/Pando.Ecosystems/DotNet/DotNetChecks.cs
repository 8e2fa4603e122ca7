using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet;

/// <summary>Defines what <c>pando check</c> runs for each .NET project.</summary>
internal sealed partial class DotNetChecks(
    DotNetContext dotNet,
    DotNetInputs inputs,
    IReadOnlyCollection<DotNetProject> allProjects
)
{
    private const string CSharpier = "csharpier";
    private const string DocFx = "docfx";

    private static readonly string[] CSharpierConfigNames =
    [
        ".csharpierrc",
        ".csharpierrc.json",
        ".csharpierrc.yaml",
        ".csharpierignore",
    ];

    private readonly LocalTools _localTools = new(dotNet.Checkout);
    private readonly ConcurrentDictionary<string, Toolchain> _toolchains = new();

    /// <summary>One action checks the central versions of all the projects.</summary>
    private readonly Lazy<UnusedVersionsAction> _unusedVersionsAction = new(() =>
        new UnusedVersionsAction([.. allProjects.Where(HasCentralVersions)], dotNet)
    );

    private readonly Lazy<WorkspacePath[]> _docFxConfigs = new(() =>
        [.. dotNet.Checkout.Sources.Listing.Files.Where(file => file.Name.Equals("docfx.json", PathCase.Comparison))]
    );

    public CheckDefinition[] Define(DotNetProject project)
    {
        // The analyzers run inside the compiler, so the compiler's check also has the linter's name.
        var compilerCheck = new CheckDefinition(CheckNames.Compiler, CheckNames.Linter) { TaskName = "build" };
        var testCheck = new CheckDefinition(CheckNames.Tests) { TaskName = "test" };

        // Every task of a project that cannot be evaluated fails with its error, so these checks report that error.
        if (project.Evaluation.HasError)
            return [compilerCheck, new CheckDefinition(CheckNames.Formatter) { TaskName = "format" }, testCheck];

        var warningClassifier = new LogClassifier { IsWarningLine = CompilerWarnings.IsWarning };
        return
        [
            compilerCheck with
            {
                Classifier = warningClassifier,
            },
            DefineUnusedVersionsCheck(project),
            DefineFormatterCheck(project),
            DefineDocsCheck(project),
            testCheck with
            {
                WhyNoTask = "it is no test project",
            },
            DefineAuditCheck(project),
        ];
    }

    [GeneratedRegex(@"\A" + AuditReport.NoServicePrefix)]
    private static partial Regex NoServiceAnswered();

    private static bool HasCentralVersions(DotNetProject project) =>
        CentralPackagesSlice.FindFiles(project.Evaluation).Any();

    /// <summary>The path that a file of each name would have in the folder, and in each folder above it.</summary>
    private static IEnumerable<WorkspacePath> GetPathsAtAndAbove(WorkspacePath folder, string[] names) =>
        folder.SelfAndAncestors().SelectMany(ancestor => names.Select(ancestor.Join));

    private CheckDefinition DefineUnusedVersionsCheck(DotNetProject project)
    {
        var check = new CheckDefinition(CheckNames.UnusedDeps)
        {
            Action = _unusedVersionsAction.Value,
            SharedFolder = WorkspacePath.Root,
            ExtraInputs = [UnusedVersionsAction.ProjectFiles],
        };
        return check.SkipUnless(HasCentralVersions(project), "its package versions are not central");
    }

    private CheckDefinition DefineAuditCheck(DotNetProject project)
    {
        var check = new CheckDefinition(CheckNames.Audit)
        {
            Action = new AuditAction(project, dotNet),
            Classifier = LogClassifier.SkipWhenUnreachable(NoServiceAnswered()),
        };
        return check
            .SkipUnless(!project.Evaluation.HasValue("NuGetAudit", "false"), "NuGetAudit is off")
            .SkipUnless(project.Declared.Packages.Count > 0, "it references no packages");
    }

    private CheckDefinition DefineFormatterCheck(DotNetProject project)
    {
        var extension = Path.GetExtension(project.FileName).ToLowerInvariant();
        var pinnedVersion = _localTools.FindVersion(project.Manifest.Parent, CSharpier);
        if (extension == ".csproj" && (pinnedVersion is not null || IsSetUpForCSharpier(project)))
            return DefineCSharpierCheck(project, pinnedVersion);

        return DefineDotNetFormatCheck(project).SkipUnless(extension != ".fsproj", "dotnet format does not know F#");
    }

    private bool IsSetUpForCSharpier(DotNetProject project)
    {
        if (project.UsesPackage("CSharpier"))
            return true;

        var configs = GetPathsAtAndAbove(project.Manifest.Parent, CSharpierConfigNames);
        return configs.Any(dotNet.Checkout.Sources.Listing.Contains);
    }

    private CheckDefinition DefineCSharpierCheck(DotNetProject project, string? pinnedVersion)
    {
        // CSharpier's commands changed with version 1.
        var isBeforeVersion1 = pinnedVersion is ['0', '.', ..];
        string[] checkArguments = isBeforeVersion1 ? ["--check", "."] : ["check", "."];
        string[] fixArguments = isBeforeVersion1 ? ["."] : ["format", "."];

        var folder = project.Manifest.Parent;
        var configs = GetPathsAtAndAbove(folder, [.. CSharpierConfigNames, .. ToolManifests.Names, ".gitignore"]);
        var wholeFolder = new GlobSet([Glob.ForPath(folder)], []);
        var isLocal = pinnedVersion is not null;
        var check = new CheckDefinition(CheckNames.Formatter, CSharpier)
        {
            Action = CreateToolAction(CSharpier, isLocal, checkArguments),
            FixAction = CreateToolAction(CSharpier, isLocal, fixArguments),
            ExtraInputs = [new FileGroup(configs), new FileGroup([], [wholeFolder]) { ExcludesIgnoredFiles = true }],
        };

        // With only a package such as CSharpier.MsBuild, there is no csharpier program to run.
        var isOnlyInBuild = !isLocal && project.UsesPackage("CSharpier") && ProgramPath.Find(CSharpier) is null;
        return check.SkipUnless(!isOnlyInBuild, "CSharpier runs only as part of its build");
    }

    private CheckDefinition DefineDotNetFormatCheck(DotNetProject project)
    {
        // dotnet format can run an analyzer or a source generator from the workspace only once that is built.
        // The prefix matches both Microsoft.CodeAnalysis.CSharp and Microsoft.CodeAnalysis.Common.
        var analyzers = project
            .ReferencedProjects.Where(referenced =>
                referenced.IsInWorkspace && referenced.UsesPackage("Microsoft.CodeAnalysis.C")
            )
            .Select(referenced => referenced.Manifest.Value)
            .ToList();

        var check = new CheckDefinition(CheckNames.Formatter, "dotnet-format")
        {
            Action = FormatAction.CreateCheck(project, dotNet, inputs),
            FixAction = FormatAction.CreateFix(project, dotNet),
        };
        if (analyzers.Count == 0)
            return check;

        var analyzerProjects = ListNode.FromTexts(SourceLocation.BuiltIn, analyzers);
        var analyzerBuilds = new TaskDependency("^build") { Projects = analyzerProjects };
        return check with { DependsOn = [analyzerBuilds] };
    }

    private CheckDefinition DefineDocsCheck(DotNetProject project)
    {
        var projectFolder = project.Manifest.Parent;
        var siteFolder = FindDocFxFolder(projectFolder);
        var isLocal = _localTools.FindVersion(siteFolder ?? projectFolder, DocFx) is not null;
        var check = new CheckDefinition(CheckNames.Docs, DocFx)
        {
            Action = CreateToolAction(DocFx, isLocal, ["docfx.json", "--warningsAsErrors"]),
            SharedFolder = siteFolder,

            // A docfx.json may name any file, so the inputs are unknown.
            IsCached = false,
        };
        return check.SkipUnless(siteFolder is not null, "there is no docfx.json");
    }

    /// <summary>
    /// A <c>docfx.json</c> beside a project file is that project's. The first of the others covers all the remaining
    /// projects.
    /// </summary>
    private WorkspacePath? FindDocFxFolder(WorkspacePath projectFolder)
    {
        if (_docFxConfigs.Value.Any(config => config.Parent == projectFolder))
            return projectFolder;

        foreach (var config in _docFxConfigs.Value)
        {
            var isBesideProject = allProjects.Any(project => project.Manifest.Parent == config.Parent);
            if (!isBesideProject)
                return config.Parent;
        }

        return null;
    }

    /// <summary>
    /// Runs a local tool as <c>dotnet TOOL</c>, and a global one by its own name. A local tool's version is in
    /// <c>dotnet-tools.json</c>, so only a global tool is asked for its version.
    /// </summary>
    private ToolAction CreateToolAction(string toolId, bool isLocal, string[] arguments)
    {
        var program = isLocal ? "dotnet" : toolId;
        var toolchain = _toolchains.GetOrAdd(program, name => new Toolchain(
            name,
            versionCommand: [name, "--version"],
            variablePatterns: []
        ));
        return new ToolAction(toolchain, () => isLocal ? ["dotnet", toolId, .. arguments] : [toolId, .. arguments])
        {
            // DocFX restores and loads the projects itself.
            Claims = toolId == DocFx ? [MSBuildClaims.Exclusive] : [],
        };
    }
}
