using Pando.Ecosystems.Common;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>Something that <see cref="GoSource"/> found, and the file that it is in.</summary>
internal readonly record struct GoSourceMatch(WorkspacePath File, string Text);

/// <summary>The source files of one Go module. They are scanned only when something asks for their content.</summary>
internal sealed class GoModuleSources
{
    private readonly FileFinder _files;
    private readonly SourceScanCache _scanCache;
    private readonly WorkspacePath _folder;
    private readonly Lazy<List<GoSourceMatch>> _matches;
    private readonly Lazy<bool> _hasPackages;

    private GoModuleSources(FileFinder files, SourceScanCache scanCache, WorkspacePath folder, FileGroup group)
    {
        _files = files;
        _scanCache = scanCache;
        _folder = folder;
        Group = group;
        _matches = new(ScanAll);
        _hasPackages = new(() => ListGoFiles().Any(MakesPackage));
    }

    /// <summary>Matches its Go, assembly and C files.</summary>
    public FileGroup Group { get; }

    /// <summary>
    /// The imports, embed patterns and build constraints that <see cref="GoSource"/> finds in its Go files.
    /// </summary>
    public List<GoSourceMatch> Matches => _matches.Value;

    /// <summary>False for a module that only pins tools, where <c>go test</c> would fail on finding nothing.</summary>
    public bool HasPackages => _hasPackages.Value;

    public static GoModuleSources Find(
        FileFinder files,
        SourceScanCache scanCache,
        WorkspacePath folder,
        DiscoveryRequest search
    ) => new(files, scanCache, folder, files.MatchSources(folder, search, "{go,s,c,h}"));

    /// <summary>The paths of its source files, relative to the module's folder.</summary>
    public IEnumerable<string> ListRelativePaths() =>
        _files.ListSources(_folder, Group).Select(file => file.RelativeTo(_folder).ToString());

    private IEnumerable<WorkspacePath> ListGoFiles() =>
        _files.ListSources(_folder, Group).Where(file => file.Name.EndsWith(".go"));

    private List<GoSourceMatch> ScanAll() =>
        [
            .. ListGoFiles()
                .SelectMany(file => _scanCache.GetMatches(file).Select(match => new GoSourceMatch(file, match.Text))),
        ];

    /// <summary>
    /// Whether the file gives <c>go test</c> a package to work on. A file with a build constraint, such as
    /// <c>//go:build tools</c>, is assumed not to, unless it is a test.
    /// </summary>
    private bool MakesPackage(WorkspacePath file) =>
        file.Name.EndsWith("_test.go")
        || !_scanCache.GetMatches(file).Contains(new SourceMatch(GoSource.BuildConstraint));
}
