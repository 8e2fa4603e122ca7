using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Runs <c>dotnet format</c>, either as a fix, which rewrites the sources, or as a check, which only reports them. The
/// tool takes seconds to start, so a batch of projects shares one run, whose output is then split by project.
/// </summary>
internal sealed partial class FormatAction : DotNetAction
{
    /// <summary>The exit code of <c>dotnet format</c> when it finds files that are not formatted.</summary>
    private const int UnformattedExitCode = 2;

    /// <summary>Says which files each project compiles, to assign a check's findings. It is null for a fix.</summary>
    private readonly DotNetInputs? _inputs;

    private FormatAction(DotNetProject project, DotNetContext dotNet, DotNetInputs? inputs)
        : base(project, dotNet) => _inputs = inputs;

    protected override bool NeedsBuild => false;

    private bool IsFix => _inputs is null;

    private string[] Options => IsFix ? ["--no-restore"] : ["--verify-no-changes", "--no-restore"];

    /// <summary>Creates an action that rewrites the sources.</summary>
    public static FormatAction CreateFix(DotNetProject project, DotNetContext dotNet) =>
        new(project, dotNet, inputs: null);

    /// <summary>Creates an action that only reports the sources that are not formatted.</summary>
    public static FormatAction CreateCheck(DotNetProject project, DotNetContext dotNet, DotNetInputs inputs) =>
        new(project, dotNet, inputs);

    public override IReadOnlyList<string> GetArguments(TaskCall call) => CreateCommandLine(call, "format", Options);

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        key.AddSecret(KeyPartKind.Definition, "command", Options);
    }

    public override Work CreateWork(TaskCall call) =>
        new CommandWork(new Command(GetArguments(call), call.Folder, GetVariablesWithProperties(call)));

    public override IReadOnlyList<CapturedOutput>? RunBatch(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    )
    {
        var projects = actions.Cast<DotNetAction>().Select(action => action.Project).ToList();
        using var solution = TemporarySolution.Create(DotNetContext.Checkout, projects);

        // dotnet format also loads the referenced projects, and a fix must not rewrite one that was not asked for. If
        // such a project's folder contains one that was asked for, it cannot be excluded, so the batch is given up.
        var excludedFolders = IsFix ? GetFoldersOfOtherReferences(projects) : [];
        if (excludedFolders.Exists(folder => projects.Exists(project => folder.Contains(project.Manifest))))
            return null;

        // Running beside global.json makes dotnet pick the projects' SDK.
        var workingFolder = Path.GetDirectoryName(Project.GlobalJson) ?? DotNetContext.Checkout.Root.Folder;
        var excludeOptions = GetExcludeOptions(excludedFolders, workingFolder);
        string[] arguments = ["dotnet", "format", solution.FullPath, .. Options, .. excludeOptions];

        DotNetContext.Checkout.Notices.Debug($"one dotnet format serves {projects.Count} projects");
        var output = context.CaptureCommand(new Command(arguments, workingFolder, GetVariablesWithProperties(call)));
        return SplitByProject(output, projects);
    }

    /// <summary>
    /// Gives each project its own findings. Null if the run failed for another reason than those, or if it is unclear
    /// whose a finding is.
    /// </summary>
    public List<CapturedOutput>? SplitByProject(CapturedOutput output, List<DotNetProject> projects)
    {
        var lines = output.Lines.Select(line => new OutputLine(line, FindingPattern().Match(line))).ToList();
        var hasFailedForFindings = output.ExitCode == UnformattedExitCode && lines.Exists(line => line.IsFinding);
        if (output.ExitCode != 0 && !hasFailedForFindings)
            return null;

        // On Windows the tool may print in a code page, which garbles a path so that it matches no project.
        var loadedProjects = DotNetProject.IncludeReferences(projects);
        if (lines.Exists(line => line.IsFinding && !HasKnownPaths(line.Finding, loadedProjects)))
            return null;

        return projects.ConvertAll(project => SelectOutput(project, lines, output.ExitCode));
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([MSBuildClaims.SharedWithBuilds, MSBuildClaims.IntermediateFolders])
        {
            BatchKey = GetBatchName(call, string.Join(' ', Options)),
        };

    /// <summary>Matches a line such as <c>A.cs(1,2): error WHITESPACE: Fix it. [/repo/A.csproj]</c>.</summary>
    [GeneratedRegex(@"\A\s*(?<file>.+?)\(\d+,\d+\): \w+ \w+: .*proj\]\z")]
    private static partial Regex FindingPattern();

    private static bool IsReportedUnder(Match finding, DotNetProject project) =>
        finding.Value.EndsWith($"[{project.Evaluation.Project}]", PathCase.Comparison);

    private static List<WorkspacePath> GetFoldersOfOtherReferences(List<DotNetProject> projects) =>
        [.. DotNetProject.IncludeReferences(projects).Except(projects).Select(other => other.Manifest.Parent)];

    private string[] GetExcludeOptions(List<WorkspacePath> folders, string workingFolder)
    {
        if (folders.Count == 0)
            return [];

        var root = DotNetContext.Checkout.Root;
        var paths = folders.Select(folder => Path.GetRelativePath(workingFolder, root.ToAbsolute(folder)) + "/");
        return ["--exclude", .. paths];
    }

    private bool HasKnownPaths(Match finding, List<DotNetProject> projects)
    {
        var root = DotNetContext.Checkout.Root;
        var file = root.ToRelative(finding.Groups["file"].Value);
        return root.HasFile(file) && projects.Exists(project => IsReportedUnder(finding, project));
    }

    private CapturedOutput SelectOutput(DotNetProject project, List<OutputLine> lines, int exitCode)
    {
        // The first group of a project's inputs holds its own files.
        var projectFiles = new Lazy<FileGroup?>(() => _inputs?.Collect(project).Groups[0]);

        // The lines that are not findings go to the project whose task ran the batch.
        var ownLines = lines.FindAll(line =>
            line.IsFinding ? BelongsTo(line.Finding, project, projectFiles) : project == Project
        );

        var hasFindings = ownLines.Exists(line => line.IsFinding);
        return new CapturedOutput(hasFindings ? exitCode : 0, string.Join('\n', ownLines.Select(line => line.Text)));
    }

    private bool BelongsTo(Match finding, DotNetProject project, Lazy<FileGroup?> projectFiles)
    {
        if (IsReportedUnder(finding, project))
            return true;

        // A file that several projects compile is reported under only one of them.
        var file = DotNetContext.Checkout.Root.ToRelative(finding.Groups["file"].Value);
        return projectFiles.Value?.Matches(file) == true;
    }

    private readonly record struct OutputLine(string Text, Match Finding)
    {
        public bool IsFinding => Finding.Success;
    }
}
