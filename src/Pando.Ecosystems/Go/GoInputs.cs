using Pando.Ecosystems.Common;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>Finds what a Go module reads beside the files of its own folder.</summary>
internal static class GoInputs
{
    public static ExternalInputs Find(FileFinder files, GoModule module, GoModuleSources sources)
    {
        var patterns = MatchEmbeddedFiles(sources).ToList();

        // Under a go.work, the members share one vendor folder, which lies beside that file.
        if (module.Workspace is not null)
            patterns.Add(Glob.ForPath(module.Workspace.Path.Parent.Child("vendor")));

        GlobSet[] globs = patterns.Count == 0 ? [] : [new GlobSet([.. patterns], [])];
        var otherFiles = new FileGroup(files.GetSearchPaths(module.Folder, [GoWorkspace.FileName]), globs);
        return new ExternalInputs([sources.Group, otherFiles], SliceWorkspaceFiles(module, sources));
    }

    /// <summary>A pattern of <c>//go:embed</c> may name a file or a whole folder.</summary>
    private static IEnumerable<Glob> MatchEmbeddedFiles(GoModuleSources sources) =>
        sources
            .Matches.Where(match => match.Text.StartsWith(GoSource.EmbedPrefix, StringComparison.Ordinal))
            .SelectMany(match => Glob.Parse(match.File.Parent, match.Text[GoSource.EmbedPrefix.Length..] + "{,/**}"));

    /// <summary>
    /// The lines of <c>go.work.sum</c>, and of the other members' <c>go.mod</c> files, that are about modules which
    /// this one uses. Under a <c>go.work</c>, Go picks each version across all the members.
    /// </summary>
    private static List<FileSlice> SliceWorkspaceFiles(GoModule module, GoModuleSources sources)
    {
        if (module.Workspace is not { } workspace)
            return [];

        var usedModules = FindUsedModules(module, sources);
        if (usedModules.Count == 0)
            return [];

        var otherMembers = workspace.Members.Where(member => member != module.Manifest);
        return
        [
            new GoWorkSumSlice(new WorkspacePath($"{workspace.Path}.sum"), usedModules),
            .. otherMembers.Select(member => new GoSiblingSlice(member, usedModules)),
        ];
    }

    /// <summary>The paths of the modules that it requires, and of any that one of its imports may belong to.</summary>
    private static SortedSet<string> FindUsedModules(GoModule module, GoModuleSources sources)
    {
        var imports = sources.Matches.Select(match => match.Text).Where(GoSource.IsImport).Distinct();

        // The import a/b/c may belong to the module a/b/c, a/b or a.
        var importPrefixes = imports
            .SelectMany(import => new WorkspacePath(import).SelfAndAncestors())
            .Select(path => path.Value);
        var required = module.File.Requirements.Select(requirement => requirement.Name);
        return new SortedSet<string>(required.Concat(importPrefixes), StringComparer.Ordinal);
    }
}
