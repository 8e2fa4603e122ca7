using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>The places where a test run leaves its reports: TRX and JUnit files, coverage and attachments.</summary>
internal sealed partial class TestReports : IToolOutputs
{
    private const string UsualFolder = "TestResults";

    /// <summary>A project that sets none of these gets no file from VSTest.</summary>
    private static readonly string[] Requests =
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
    private readonly List<string> _files = [];

    private TestReports(WorkspaceRoot root, Evaluation evaluation)
    {
        _root = root;
        _evaluation = evaluation;
    }

    public GlobSet Area =>
        field ??= DotNetInputs.ToGlobs(_root, [.. _folders.Concat(_files).Where(IsOwnPlace).Distinct()]);

    /// <summary>The folders that hold nothing but reports.</summary>
    public IEnumerable<WorkspacePath> Folders => _folders.Where(IsOwnPlace).Select(_root.Relative);

    public bool MayBePortable => true;

    public bool IsIncremental => false;

    /// <summary>Null if the project asks for no report.</summary>
    public static TestReports? Find(WorkspaceRoot root, DotNetProject project, TestProject tests)
    {
        var evaluation = project.Evaluation;
        var isProgram = tests.RunsItself || tests.IsPlatformMode;
        var isAsked = Array.Exists(Requests, name => evaluation.Property(name) is not (null or "false" or "False"));
        if (!tests.IsTest || !(isAsked || (isProgram && HasPlatformSettings(project))))
            return null;

        var reports = new TestReports(root, evaluation);
        foreach (var framework in tests.Frameworks)
        {
            if (isProgram)
                reports.AddForPlatform(framework);
            else
                reports.AddForVSTest(framework);
            reports.AddCoverlet(framework);
        }

        return reports;
    }

    /// <summary>A test runner keeps no list. What a run writes in the area is its own.</summary>
    public IReadOnlyCollection<WorkspacePath> Reported() => [];

    /// <summary>TUnit writes a report unasked.</summary>
    private static bool HasPlatformSettings(DotNetProject project) =>
        project.Uses("TUnit") || File.Exists(project.Evaluation.FullPath("testconfig.json"));

    /// <summary>A logger's option, in a property or in a file of run settings.</summary>
    [GeneratedRegex(
        @"\b(?<name>LogFileName|LogFilePath|ResultsDirectory)\s*(?:=\s*(?<path>[^;<""]+)|>(?<path>[^<]+)</)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Option();

    /// <summary>Loggers replace these with the name of the assembly, the framework and the like.</summary>
    [GeneratedRegex(@"\{\w+\}")]
    private static partial Regex Placeholder();

    /// <summary>The project's folder, and those above it, hold sources too.</summary>
    private bool IsOwnPlace(string path) =>
        !ImplicitFiles.IsUnder(_evaluation.Project, path) && !_root.Relative(path).IsOutside;

    private void AddForVSTest(Dictionary<string, string> framework)
    {
        var settingsFile = framework.GetValueOrDefault("VSTestSetting")
            ?? framework.GetValueOrDefault("RunSettingsFilePath");
        var settingsPath = settingsFile is null ? null : _evaluation.FullPath(settingsFile);
        var settings = settingsPath is null ? null : TextFile.TryRead(settingsPath);
        var written =
            $"{framework.GetValueOrDefault("VSTestLogger")};{framework.GetValueOrDefault("VSTestCLIRunSettings")};{settings}";
        var options = Option()
            .Matches(Uri.UnescapeDataString(written))
            .ToLookup(
                option => option.Groups["name"].Value,
                option => option.Groups["path"].Value.Trim(),
                StringComparer.OrdinalIgnoreCase
            );

        // In run settings, a relative folder starts at their file.
        var start = Path.GetDirectoryName(settingsPath ?? _evaluation.Project)!;
        var results = _evaluation.FullPath(UsualFolder);
        if (framework.TryGetValue("VSTestResultsDirectory", out var named))
            results = _evaluation.FullPath(named);
        else if (options["ResultsDirectory"].FirstOrDefault() is { } folder)
            results = Resolve(folder, start);

        _folders.Add(results);
        foreach (var file in options["LogFileName"])
            AddFile(Resolve(file, results));
        foreach (var file in options["LogFilePath"])
            AddFile(_evaluation.FullPath(file));
        if (framework.TryGetValue("VSTestDiag", out var log))
            AddFile(_evaluation.FullPath(log.Split(';')[0]));
    }

    private void AddForPlatform(Dictionary<string, string> framework)
    {
        var arguments = Shell
            .Commands(framework.GetValueOrDefault("TestingPlatformCommandLineArguments", ""))
            .SelectMany(words => words)
            .SelectMany(word => word.StartsWith('-') ? word.Split('=', 2) : [word])
            .ToList();
        var values = arguments.Zip(arguments.Skip(1)).ToLookup(pair => pair.First, pair => pair.Second);

        var output = _evaluation.FullPath(framework.GetValueOrDefault("OutDir", "."));
        List<string> results = [Path.Join(output, UsualFolder), _evaluation.FullPath(UsualFolder)];
        if (values["--results-directory"].LastOrDefault() is { } named)
            results = [_evaluation.FullPath(named), Resolve(named, output)];

        _folders.AddRange(results);
        foreach (var file in values.Where(option => NamesReport(option.Key)).SelectMany(option => option))
        {
            AddFile(_evaluation.FullPath(file));
            AddFile(Resolve(file, results[0]));
        }
    }

    /// <summary>The options of the platform's extensions, and those of xunit's own runner.</summary>
    private static bool NamesReport(string option) =>
        option.EndsWith("-filename", StringComparison.Ordinal)
        || option is "--coverage-output" or "-trx" or "-xml" or "-jUnit" or "-junit" or "-html" or "-nunit" or "-ctrf";

    private void AddCoverlet(Dictionary<string, string> framework)
    {
        if (!"true".Equals(framework.GetValueOrDefault("CollectCoverage"), StringComparison.OrdinalIgnoreCase))
            return;

        var written = framework.GetValueOrDefault("CoverletOutput", "./");
        var isFolder = written.EndsWith('/') || written.EndsWith('\\');
        AddFile(_evaluation.FullPath(isFolder ? written + "coverage" : written));
    }

    /// <summary>A tool may add the framework, a counter or an extension to the name that it was given.</summary>
    private void AddFile(string path)
    {
        var extension = Path.GetExtension(path);
        var stem = Placeholder().Replace(path[..^extension.Length], "*");
        if (!_folders.Exists(folder => IsOwnPlace(folder) && ImplicitFiles.IsUnder(path, folder)))
            _files.Add(extension == "" ? stem + ".?*" : $"{stem.TrimEnd('*')}*{extension}");
    }

    private static string Resolve(string written, string folder) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(written.Replace('\\', Path.DirectorySeparatorChar), folder));
}
