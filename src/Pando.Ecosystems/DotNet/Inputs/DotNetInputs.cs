using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>Works out every file that a build of a project may read.</summary>
internal sealed partial class DotNetInputs(
    Checkout checkout,
    IReadOnlyCollection<DotNetProject> all,
    SolutionCatalog solutions
)
{
    private static readonly string[] Settings = [.. ImplicitFiles.NuGetConfigs, ResponseFile.Name];
    private static readonly string[] AnalyzerSettings = [".editorconfig", ".globalconfig"];
    private static readonly string[] VersionSettings =
    [
        "version.json",
        "version.txt",
        "GitVersion.yml",
        "GitVersion.yaml",
    ];
    private readonly WorkspaceRoot _root = checkout.Root;

    /// <summary>Each project, by its file and by its output folders.</summary>
    private ILookup<WorkspacePath, DotNetProject> ByPlace =>
        field ??= all.SelectMany(project =>
                project
                    .Evaluation.Paths("OutDir")
                    .Select(_root.Relative)
                    .Append(project.Manifest)
                    .Select(place => (place, project))
            )
            .ToLookup(pair => pair.place, pair => pair.project);

    /// <summary>Reads MSBuild's patterns, which are full paths. A leading <c>!</c> excludes.</summary>
    public static GlobSet ToGlobs(WorkspaceRoot root, IReadOnlyList<string> patterns)
    {
        Glob One(string pattern, Wildcards style)
        {
            var cut = pattern.AsSpan().IndexOfAny('*', '?') is >= 0 and var wild
                ? pattern.LastIndexOf(Path.DirectorySeparatorChar, wild) + 1
                : pattern.Length;

            // For MSBuild, *.* matches a name with no dot too.
            return Glob.Exact(root.Relative(pattern[..cut]), pattern[cut..].Replace("*.*", "*"), style);
        }

        // Letter case is ignored only where that takes in more.
        return new(
            [.. patterns.Where(pattern => pattern[0] != '!').Select(pattern => One(pattern, Wildcards.SimpleAnyCase))],
            [.. patterns.Where(pattern => pattern[0] == '!').Select(pattern => One(pattern[1..], Wildcards.Simple))]
        );
    }

    public ExternalInputs Of(DotNetProject project)
    {
        var parts = project.WithOutsiders();
        var used = Graphs.Reachable(parts.SelectMany(UsedWithoutReference), other =>
            other.References.Select(reference => reference.Project).Concat(UsedWithoutReference(other))
        );
        Glob[] folders =
        [
            .. used.Select(other => other.Manifest.Parent)
                .Where(folder => !folder.Holds(project.Manifest))
                .Distinct()
                .Select(Glob.Literal),
        ];
        parts = [.. parts.Union(used)];
        return new(
            [
                .. parts.Select(Files),
                .. folders.Length == 0
                    ? Array.Empty<FileGroup>()
                    : [new([], [new(folders, [])]) { SourcesOnly = true }],
            ],
            [
                .. parts.SelectMany(part =>
                    CentralFiles(part.Evaluation).Select(file => new CentralPackages(_root.Relative(file), part))
                ),
                .. SolutionShares(project),
            ]
        );
    }

    public static IEnumerable<string> CentralFiles(Evaluation evaluation) =>
        evaluation.Error != "" || !evaluation.Has("ManagePackageVersionsCentrally")
            ? []
            : evaluation.Imports.Where(path =>
                (Evaluation.IsNamedCentral(path) || evaluation.Paths("DirectoryPackagesPropsPath").Contains(path))
                && File.Exists(path)
            );

    [GeneratedRegex("""ResXFileRef[^>]*>\s*<value>"?([^;"<]+)""")]
    private static partial Regex FileReference();

    /// <summary>A project that no solution changes has no share, so that its key is the same with a solution and without.</summary>
    private IEnumerable<FileSlice> SolutionShares(DotNetProject project)
    {
        var needsSolution = project.Globals.FromSolution.Count > 0 && project.ReadsAny(GlobalProperties.SolutionNames);
        if (project.BuildDependencies.Count == 0 && !needsSolution)
            return [];
        return solutions
            .Holding(project.Evaluation.Project)
            .Select(solution => new SolutionSlice(_root, solution, project.Evaluation.Project));
    }

    /// <summary>The projects that a target builds or runs, or whose assemblies a hint path names. Not one that references this project: that is only built afterwards.</summary>
    private IEnumerable<DotNetProject> UsedWithoutReference(DotNetProject project) =>
        project
            .Evaluation.Files.Select(_root.Relative)
            .SelectMany(file => ByPlace[file].Concat(ByPlace[file.Parent]))
            .Distinct()
            .Where(other =>
                !other.Manifest.Parent.Holds(project.Manifest)
                && !Graphs
                    .Reachable([other], next => next.References.Select(reference => reference.Project))
                    .Contains(project)
            );

    /// <summary>The files that the project's resource files embed by their paths.</summary>
    private IEnumerable<string> Embedded(DotNetProject project, List<GlobSet> globs)
    {
        var (folder, listing) = (project.Manifest.Parent, checkout.Sources.Listing);
        var linked = globs
            .SelectMany(set => set.Includes)
            .Where(glob => !folder.Holds(glob.Start))
            .SelectMany(glob => listing.Under(glob.Start).ToArray().Where(glob.Matches));
        return from file in listing
                .Under(folder)
                .ToArray()
                .Concat(linked)
                .Concat(project.Evaluation.Files.Select(_root.Relative))
            where file.Value.EndsWith(".resx", StringComparison.OrdinalIgnoreCase)
            from match in FileReference().Matches(TextFile.TryRead(_root.Absolute(file)) ?? "")
            select _root.Absolute(_root.Resolve(file.Parent, System.Net.WebUtility.HtmlDecode(match.Groups[1].Value)));
    }

    private FileGroup Files(DotNetProject project)
    {
        var evaluation = project.Evaluation;
        var scratch = evaluation.ScratchFolders.ToList();
        var globs = evaluation
            .Globs.Select(set => set.Split('\n'))
            .Concat(evaluation.Searches.Select(search => new[] { search }))
            .Select(set => ToGlobs(_root, set))
            .ToList();
        var linked = globs
            .SelectMany(set => set.Includes)
            .Select(glob => _root.Absolute(glob.Start.Child("_")))
            .Concat(evaluation.Files.Where(file => Path.GetExtension(file) is ".cs" or ".vb"));

        // A missing reference counts too: deleting a project, or bringing it back, changes whoever references it.
        var missing = evaluation.References.Keys.Where(path => !File.Exists(path));
        var paths = evaluation
            .Imports.Concat(evaluation.Files)
            .Concat(evaluation.Probes)
            .Concat(missing)
            .Concat(Embedded(project, globs))
            .Concat(ImplicitFiles.Above(evaluation.Project, Settings))
            .Concat(project.Globals.Response.Files)
            .Concat(
                evaluation.Features.HasFlag(ProjectFeatures.RunsPrograms)
                    ? ToolManifests.From(Path.GetDirectoryName(evaluation.Project)!)
                    : []
            )
            .Concat(
                ImplicitFiles
                    .Above(evaluation.Project, "global.json")
                    .Where(file => file.Length >= (project.GlobalFile?.Length ?? 0))
            )
            .Concat(linked.Prepend(evaluation.Project).SelectMany(file => ImplicitFiles.Above(file, AnalyzerSettings)))
            .Concat(project.TakesVersionFromGit ? ImplicitFiles.Above(evaluation.Project, VersionSettings) : [])
            .Distinct()
            .Except(evaluation.Writes.Concat(CentralFiles(evaluation)))
            .Select(path => (Full: path, Relative: _root.Relative(path)))
            .Where(path =>
                !scratch.Exists(folder => ImplicitFiles.IsUnder(path.Full, folder))
                || checkout.Sources.Listing.IsTracked(path.Relative)
            )
            .Where(path => !path.Relative.IsOutside || !Directory.Exists(path.Full))
            .Select(path => path.Relative);

        Glob[] never =
        [
            .. scratch
                .Select(folder => Glob.Literal(_root.Relative(folder)))
                .Where(folder => !checkout.Sources.Listing.HoldsTracked(folder.Start)),
        ];
        return new(paths, [.. globs.Select(set => set with { Excludes = [.. set.Excludes, .. never] })]);
    }
}
