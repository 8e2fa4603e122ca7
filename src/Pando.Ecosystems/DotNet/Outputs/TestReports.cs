using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// Works out where a test run leaves its reports: TRX and JUnit files, coverage and attachments. The cache stores them
/// as the test task's outputs. A <c>framework</c> here is the project's properties under one target framework.
/// Tests run on one of two runners, which are configured differently: VSTest, or Microsoft.Testing.Platform. The
/// coverlet package may add a coverage report to either.
/// </summary>
internal sealed partial class TestReports : IToolOutputs
{
    private const string DefaultFolderName = "TestResults";

    /// <summary>A project that sets none of these properties gets no report from VSTest.</summary>
    private static readonly string[] ReportProperties =
    [
        "VSTestLogger",
        "VSTestCollect",
        "VSTestSetting",
        "RunSettingsFilePath",
        "VSTestResultsDirectory",
        "VSTestCLIRunSettings",
        "VSTestBlame",
        "VSTestDiag",
        "CollectCoverage",
        "TestingPlatformCommandLineArguments",
    ];

    private readonly WorkspaceRoot _root;
    private readonly Evaluation _evaluation;
    private readonly List<string> _folders = [];
    private readonly List<string> _filePatterns = [];

    private TestReports(WorkspaceRoot root, Evaluation evaluation)
    {
        _root = root;
        _evaluation = evaluation;
    }

    public GlobSet WritableArea =>
        field ??= MSBuildGlobs.Parse(_root, [.. _folders.Concat(_filePatterns).Where(CanBeOutput).Distinct()]);

    /// <summary>The folders that hold nothing but reports.</summary>
    public IEnumerable<WorkspacePath> Folders => _folders.Where(CanBeOutput).Select(_root.ToRelative);

    public bool MayBePortable => true;

    public bool IsIncremental => false;

    /// <summary>Null if the project has no tests, or asks for no report.</summary>
    public static TestReports? Find(WorkspaceRoot root, DotNetProject project, TestProject tests)
    {
        var usesTestingPlatform = tests.IsSelfRunning || tests.UsesTestingPlatformMode();
        if (!tests.IsTest || !MayWriteReports(project, usesTestingPlatform))
            return null;

        var reports = new TestReports(root, project.Evaluation);
        foreach (var framework in tests.Frameworks)
        {
            if (usesTestingPlatform)
                reports.AddTestingPlatformReports(framework);
            else
                reports.AddVSTestReports(framework);

            reports.AddCoverletReport(framework);
        }

        return reports;
    }

    /// <summary>A test runner keeps no list of its files. Whatever a run writes in the area is its output.</summary>
    public IReadOnlyCollection<WorkspacePath> GetReportedFiles() => [];

    private static bool MayWriteReports(DotNetProject project, bool usesTestingPlatform)
    {
        var evaluation = project.Evaluation;
        if (Array.Exists(ReportProperties, name => evaluation.GetProperty(name) is not (null or "false" or "False")))
            return true;
        if (!usesTestingPlatform)
            return false;

        // TUnit writes a report without being asked.
        return project.UsesPackage("TUnit") || File.Exists(evaluation.GetFullPath("testconfig.json"));
    }

    /// <summary>
    /// Reads the paths that the loggers' options and the run settings name, by option. The logger
    /// <c>trx;LogFileName=a.trx</c> gives <c>a.trx</c> under <c>LogFileName</c>.
    /// </summary>
    private static ILookup<string, string> ReadVSTestPaths(Dictionary<string, string> framework, string? settingsFile)
    {
        var loggers = framework.GetValueOrDefault("VSTestLogger");
        var inlineSettings = framework.GetValueOrDefault("VSTestCLIRunSettings");
        var fileSettings = settingsFile is null ? null : TextFile.TryRead(settingsFile);
        var matches = PathOption().Matches(Uri.UnescapeDataString($"{loggers};{inlineSettings};{fileSettings}"));
        return matches.ToLookup(
            match => match.Groups["name"].Value,
            match => match.Groups["path"].Value.Trim(),
            StringComparer.OrdinalIgnoreCase
        );
    }

    /// <summary>
    /// Maps each word of the runner's command line to the word after it, so that an option gives its value. A repeated
    /// option has several.
    /// </summary>
    private static ILookup<string, string> ReadTestingPlatformOptions(Dictionary<string, string> framework)
    {
        var words = TestProject
            .GetTestingPlatformArguments(framework)
            .SelectMany(argument => argument.StartsWith('-') ? argument.Split('=', 2) : [argument])
            .ToList();
        return words.Zip(words.Skip(1)).ToLookup(pair => pair.First, pair => pair.Second);
    }

    /// <summary>Covers the options of the platform's extensions, and those of xunit's own runner.</summary>
    private static bool IsReportFileOption(string option) =>
        option.EndsWith("-filename", StringComparison.Ordinal)
        || option is "--coverage-output" or "-trx" or "-xml" or "-jUnit" or "-junit" or "-html" or "-nunit" or "-ctrf";

    /// <summary>Matches <c>Name=path</c> in a property, or <c>&lt;Name&gt;path</c> in a run settings file.</summary>
    [GeneratedRegex(
        @"\b(?<name>LogFileName|LogFilePath|ResultsDirectory)\s*(?:=\s*(?<path>[^;<""]+)|>(?<path>[^<]+)</)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PathOption();

    /// <summary>Matches a placeholder in a report's name, such as <c>{assembly}</c>, which a logger fills in.</summary>
    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();

    /// <summary>Rules out paths outside the workspace, and the folders that contain the project's sources.</summary>
    private bool CanBeOutput(string path) =>
        !FullPaths.IsAtOrUnder(_evaluation.Project, path) && !_root.ToRelative(path).IsOutside;

    private void AddVSTestReports(Dictionary<string, string> framework)
    {
        var settings = framework.GetValueOrDefault("VSTestSetting")
            ?? framework.GetValueOrDefault("RunSettingsFilePath");
        var settingsFile = settings is null ? null : _evaluation.GetFullPath(settings);
        var paths = ReadVSTestPaths(framework, settingsFile);

        // In run settings, a relative folder starts at the folder of their file.
        var settingsFolder = Path.GetDirectoryName(settingsFile ?? _evaluation.Project)!;
        var resultsFolder = _evaluation.GetFullPath(DefaultFolderName);
        if (framework.TryGetValue("VSTestResultsDirectory", out var folderInProperty))
            resultsFolder = _evaluation.GetFullPath(folderInProperty);
        else if (paths["ResultsDirectory"].FirstOrDefault() is { } folderInSettings)
            resultsFolder = FullPaths.Resolve(folderInSettings, settingsFolder);

        _folders.Add(resultsFolder);
        foreach (var file in paths["LogFileName"])
            AddFilePattern(FullPaths.Resolve(file, resultsFolder));
        foreach (var file in paths["LogFilePath"])
            AddFilePattern(_evaluation.GetFullPath(file));

        // The value is a path, and may have options after a semicolon.
        if (framework.TryGetValue("VSTestDiag", out var diagnostics))
            AddFilePattern(_evaluation.GetFullPath(diagnostics.Split(';')[0]));
    }

    /// <summary>A relative path may start at the project's folder or elsewhere, so each candidate is added.</summary>
    private void AddTestingPlatformReports(Dictionary<string, string> framework)
    {
        var options = ReadTestingPlatformOptions(framework);
        var outputFolder = _evaluation.GetFullPath(framework.GetValueOrDefault("OutDir", "."));
        string[] resultsFolders = options["--results-directory"].LastOrDefault() is { } folder
            ? [_evaluation.GetFullPath(folder), FullPaths.Resolve(folder, outputFolder)]
            : [Path.Join(outputFolder, DefaultFolderName), _evaluation.GetFullPath(DefaultFolderName)];
        _folders.AddRange(resultsFolders);

        var reportFiles = options.Where(option => IsReportFileOption(option.Key)).SelectMany(values => values);
        foreach (var file in reportFiles)
        {
            AddFilePattern(_evaluation.GetFullPath(file));
            AddFilePattern(FullPaths.Resolve(file, resultsFolders[0]));
        }
    }

    private void AddCoverletReport(Dictionary<string, string> framework)
    {
        if (!"true".Equals(framework.GetValueOrDefault("CollectCoverage"), StringComparison.OrdinalIgnoreCase))
            return;

        var path = framework.GetValueOrDefault("CoverletOutput", "./");
        var isFolder = path.EndsWith('/') || path.EndsWith('\\');
        AddFilePattern(_evaluation.GetFullPath(isFolder ? path + "coverage" : path));
    }

    /// <summary>
    /// Adds a pattern, since a tool may add the framework, a counter or an extension to the name: <c>a.trx</c> gives
    /// <c>a*.trx</c>, and <c>coverage</c> gives <c>coverage.?*</c>.
    /// </summary>
    private void AddFilePattern(string path)
    {
        // A report folder is stored whole, so a file in it needs no pattern.
        var isInReportFolder = _folders.Exists(folder => CanBeOutput(folder) && FullPaths.IsAtOrUnder(path, folder));
        if (isInReportFolder)
            return;

        var extension = Path.GetExtension(path);
        var stem = Placeholder().Replace(path[..^extension.Length], "*");
        _filePatterns.Add(extension == "" ? stem + ".?*" : $"{stem.TrimEnd('*')}*{extension}");
    }
}
