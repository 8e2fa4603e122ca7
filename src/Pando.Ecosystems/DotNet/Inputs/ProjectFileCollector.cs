using System.Net;
using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>
/// Lists the files that one project may read: those that its evaluation names, and those that the tools look for by
/// themselves. A file is listed whether it exists or not, since creating it would be a change.
/// </summary>
internal sealed partial class ProjectFileCollector(Checkout checkout)
{
    private static readonly string[] BuildConfigNames = [.. ImplicitFiles.NuGetConfigNames, ResponseFile.Name];
    private static readonly string[] AnalyzerConfigNames = [".editorconfig", ".globalconfig"];
    private static readonly string[] VersionConfigNames =
    [
        "version.json",
        "version.txt",
        "GitVersion.yml",
        "GitVersion.yaml",
    ];

    private readonly WorkspaceRoot _root = checkout.Root;

    private FileListing Listing => checkout.Sources.Listing;

    public FileGroup Collect(DotNetProject project)
    {
        var evaluation = project.Evaluation;
        var buildFolders = evaluation.BuildFolders.ToList();
        var globSets = ParseGlobs(evaluation);

        // What the build writes is no input. Directory.Packages.props counts only in part: see CentralPackagesSlice.
        var notInputs = evaluation.WrittenPaths.Concat(CentralPackagesSlice.FindFiles(evaluation));
        var files = GetNamedFiles(project, globSets)
            .Concat(GetBuildConfigs(project))
            .Concat(GetAnalyzerConfigs(evaluation, globSets))
            .Concat(GetVersionConfigs(project))
            .Except(notInputs, PathCase.Comparer)
            .Select(path => new CandidateFile(path, _root.ToRelative(path)))
            .Where(file => IsInput(file, buildFolders))
            .Select(file => Listing.GetSpelling(file.RelativePath));

        return new FileGroup(files, ExcludeBuildFolders(globSets, buildFolders));
    }

    /// <summary>
    /// Matches the path of a file that a <c>.resx</c> file embeds, such as <c>logo.png</c> in
    /// <c><![CDATA[<data type="System.Resources.ResXFileRef"><value>logo.png;System.Byte[]</value>]]></c>.
    /// </summary>
    [GeneratedRegex("""ResXFileRef[^>]*>\s*<value>"?(?<path>[^;"<]+)""")]
    private static partial Regex ResxFileReference();

    private static IEnumerable<string> GetBuildConfigs(DotNetProject project)
    {
        var projectFile = project.Evaluation.Project;
        var files = ImplicitFiles
            .GetPathsAbove(projectFile, BuildConfigNames)
            .Concat(project.Globals.ResponseFile.Files);
        if (project.Evaluation.HasFeature(ProjectFeatures.RunsPrograms))
            files = files.Concat(ToolManifests.GetCandidates(Path.GetDirectoryName(projectFile)!));

        return files.Concat(GetGlobalJsonPaths(project));
    }

    /// <summary>The paths where dotnet looks for a <c>global.json</c>, up to the nearest one that exists.</summary>
    private static IEnumerable<string> GetGlobalJsonPaths(DotNetProject project)
    {
        // All these paths lie on the way up from the project, so a shorter one is further up.
        var nearestLength = project.GlobalJson?.Length ?? 0;
        var paths = ImplicitFiles.GetPathsAbove(project.Evaluation.Project, "global.json");
        return paths.Where(path => path.Length >= nearestLength);
    }

    private static IEnumerable<string> GetVersionConfigs(DotNetProject project) =>
        project.TakesVersionFromGit ? ImplicitFiles.GetPathsAbove(project.Evaluation.Project, VersionConfigNames) : [];

    private List<GlobSet> ParseGlobs(Evaluation evaluation)
    {
        // An entry of Globs has one pattern on each line.
        var itemGlobs = evaluation.Globs.Select(patterns => MSBuildGlobs.Parse(_root, patterns.Split('\n')));
        var searchGlobs = evaluation.SearchPatterns.Select(pattern => MSBuildGlobs.Parse(_root, [pattern]));
        return [.. itemGlobs, .. searchGlobs];
    }

    /// <summary>The files that the evaluation names, and those that its <c>.resx</c> files embed.</summary>
    private IEnumerable<string> GetNamedFiles(DotNetProject project, List<GlobSet> globSets)
    {
        var evaluation = project.Evaluation;

        // A missing reference counts too: deleting a project, or bringing it back, changes those that reference it.
        var missingReferences = evaluation.References.Keys.Where(path => !File.Exists(path));
        var embeddedFiles = FindResxFiles(project, globSets).SelectMany(ReadEmbeddedPaths);
        return evaluation
            .Imports.Concat(evaluation.Files)
            .Concat(evaluation.ProbedPaths)
            .Concat(missingReferences)
            .Concat(embeddedFiles);
    }

    /// <summary>
    /// The paths where an <c>.editorconfig</c> or a <c>.globalconfig</c> would apply. The compiler looks above each
    /// source file, including one that is linked from another folder.
    /// </summary>
    private IEnumerable<string> GetAnalyzerConfigs(Evaluation evaluation, List<GlobSet> globSets)
    {
        // A made-up file in each glob's folder makes the search start in that folder.
        var globbedFiles = globSets
            .SelectMany(set => set.Includes)
            .Select(glob => _root.ToAbsolute(glob.Start.Child("_")));
        var linkedSources = evaluation.Files.Where(file => FullPaths.GetExtension(file) is ".cs" or ".vb");
        return globbedFiles
            .Concat(linkedSources)
            .Prepend(evaluation.Project)
            .SelectMany(file => ImplicitFiles.GetPathsAbove(file, AnalyzerConfigNames));
    }

    private IEnumerable<WorkspacePath> FindResxFiles(DotNetProject project, List<GlobSet> globSets)
    {
        var folder = project.Manifest.Parent;
        var listing = Listing;
        var ownFiles = listing.GetFilesUnder(folder).ToArray();
        var linkedFiles = globSets
            .SelectMany(set => set.Includes)
            .Where(glob => !folder.Contains(glob.Start))
            .SelectMany(glob => listing.GetFilesUnder(glob.Start).ToArray().Where(glob.Matches));
        return ownFiles
            .Concat(linkedFiles)
            .Concat(project.Evaluation.Files.Select(_root.ToRelative))
            .Where(file => file.Value.EndsWith(".resx", StringComparison.OrdinalIgnoreCase));
    }

    private IEnumerable<string> ReadEmbeddedPaths(WorkspacePath resxFile)
    {
        var text = _root.ReadTextOrEmpty(resxFile);
        foreach (Match match in ResxFileReference().Matches(text))
        {
            var path = WebUtility.HtmlDecode(match.Groups["path"].Value);
            yield return _root.ToAbsolute(_root.Resolve(resxFile.Parent, path));
        }
    }

    /// <summary>
    /// Rules out untracked files in <c>bin</c> and <c>obj</c>, and paths that name a folder outside the workspace.
    /// </summary>
    private bool IsInput(CandidateFile file, List<string> buildFolders)
    {
        var isInBuildFolder = buildFolders.Exists(folder => FullPaths.IsAtOrUnder(file.FullPath, folder));
        if (isInBuildFolder && !Listing.IsTracked(file.RelativePath))
            return false;

        var isOutsideFolder = file.RelativePath.IsOutside && Directory.Exists(file.FullPath);
        return !isOutsideFolder;
    }

    /// <summary>
    /// Excludes folders such as <c>bin</c> and <c>obj</c> from the globs, unless they hold tracked files, which are
    /// sources.
    /// </summary>
    private List<GlobSet> ExcludeBuildFolders(List<GlobSet> globSets, List<string> buildFolders)
    {
        var excludes = buildFolders
            .Select(folder => Glob.ForPath(_root.ToRelative(folder)))
            .Where(glob => !Listing.HasTrackedFiles(glob.Start))
            .ToArray();
        return globSets.ConvertAll(set => set with { Excludes = [.. set.Excludes, .. excludes] });
    }

    private readonly record struct CandidateFile(string FullPath, WorkspacePath RelativePath);
}
