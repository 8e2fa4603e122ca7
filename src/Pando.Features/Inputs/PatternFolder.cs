using Pando.Engine.Workspaces;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Inputs;

/// <summary>
/// Folds a task's undeclared files into patterns such as <c>data/**</c> and <c>data/*.json</c>, which also cover the
/// files that are added later. A pattern is used only if the task read every source file that it matches, and either
/// listed the folder or read several such files.
/// </summary>
internal sealed class PatternFolder(Workspace workspace)
{
    /// <summary>How many files make a pattern worth having, in a folder that the task did not list.</summary>
    private const int SeveralFiles = 3;

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    /// <summary>The root, each project's folder, and the folders between them. No pattern starts in one.</summary>
    private HashSet<WorkspacePath> EnclosingFolders =>
        field ??= [WorkspacePath.Root, .. workspace.Projects.SelectMany(project => project.Folder.SelfAndAncestors())];

    private IReadOnlyList<GlobSet> AllOutputs =>
        workspace.Inputs.GetProjectInputs(workspace.Tasks.WorkspaceProject).ProjectOutputs;

    /// <summary>Gives the patterns, sorted.</summary>
    public List<string> Fold(UndeclaredInputs undeclared)
    {
        if (undeclared.Files.Count == 0)
            return [];

        var outputs = AllOutputs.Append(undeclared.Task.Outputs).SelectMany(set => set.Includes);
        var evidence = new Evidence([.. undeclared.Reads.Files], [.. undeclared.Reads.ListedFolders], [.. outputs]);

        // A wildcard does not match what git ignores, so such a file is always named.
        var byIsSource = undeclared.Files.ToLookup(Listing.Contains);
        var patterns = byIsSource[false].Select(RecordedPatterns.Escape).ToHashSet();
        var wholeFolders = new Dictionary<WorkspacePath, WorkspacePath?>();
        foreach (var siblings in byIsSource[true].GroupBy(file => file.Parent))
        {
            if (FindWholeFolder(siblings.Key, evidence, wholeFolders) is { } folder)
                patterns.Add(CreatePattern(folder, "**"));
            else
                patterns.UnionWith(FoldByExtension(siblings.Key, siblings, evidence));
        }

        return [.. patterns.Order(StringComparer.Ordinal)];
    }

    private static string CreatePattern(WorkspacePath folder, string wildcard) =>
        $"{RecordedPatterns.Escape(folder)}/{wildcard}";

    private static string GetExtension(WorkspacePath file) => Path.GetExtension(file.Name).ToString();

    private static bool MayMatchOutputs(string pattern, Evidence evidence) =>
        RecordedPatterns.Parse(pattern).Any(glob => evidence.Outputs.Exists(glob.MayOverlap));

    /// <summary>Finds the highest folder, from this one upwards, that can be taken whole.</summary>
    private WorkspacePath? FindWholeFolder(
        WorkspacePath folder,
        Evidence evidence,
        Dictionary<WorkspacePath, WorkspacePath?> known
    )
    {
        if (known.TryGetValue(folder, out var answer))
            return answer;

        if (CanTakeWhole(folder, evidence))
        {
            answer = FindWholeFolder(folder.Parent, evidence, known);
            if (answer is null && IsWorthTakingWhole(folder, evidence))
                answer = folder;
        }

        known[folder] = answer;
        return answer;
    }

    private bool CanTakeWhole(WorkspacePath folder, Evidence evidence)
    {
        if (EnclosingFolders.Contains(folder))
            return false;

        foreach (var file in Listing.GetFilesUnder(folder))
        {
            if (!evidence.Read.Contains(file))
                return false;
        }

        return !MayMatchOutputs(CreatePattern(folder, "**"), evidence);
    }

    /// <summary>An unlisted folder that only leads to one other folder would widen the pattern for no gain.</summary>
    private bool IsWorthTakingWhole(WorkspacePath folder, Evidence evidence)
    {
        if (evidence.Listed.Contains(folder))
            return true;

        var files = Listing.GetFilesUnder(folder);
        if (files.Length < SeveralFiles)
            return false;

        var firstEntry = files[0].SelfAndAncestors().First(path => path.Parent == folder);
        return !firstEntry.Contains(files[^1]);
    }

    private List<string> FoldByExtension(WorkspacePath folder, IEnumerable<WorkspacePath> files, Evidence evidence)
    {
        if (EnclosingFolders.Contains(folder))
            return [.. files.Select(RecordedPatterns.Escape)];

        var sources = Listing.GetFilesUnder(folder).ToArray().Where(file => file.Parent == folder);
        var sourcesByExtension = sources.ToLookup(GetExtension);
        var minimum = evidence.Listed.Contains(folder) ? 1 : SeveralFiles;

        var patterns = new List<string>();
        foreach (var sameKind in files.GroupBy(GetExtension))
        {
            var pattern = CreatePattern(folder, $"*{sameKind.Key}");
            var matches = sourcesByExtension[sameKind.Key].ToList();
            var isPlainExtension = sameKind.Key != "" && sameKind.Key.Skip(1).All(char.IsLetterOrDigit);
            var areAllRead = matches.Count >= minimum && matches.TrueForAll(evidence.Read.Contains);
            if (isPlainExtension && areAllRead && !MayMatchOutputs(pattern, evidence))
                patterns.Add(pattern);
            else
                patterns.AddRange(sameKind.Select(RecordedPatterns.Escape));
        }

        return patterns;
    }

    /// <summary>What one task read and listed, and the outputs that its patterns must stay clear of.</summary>
    private sealed record Evidence(HashSet<WorkspacePath> Read, HashSet<WorkspacePath> Listed, List<Glob> Outputs);
}
