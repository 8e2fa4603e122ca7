using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Caching.Keys;

/// <summary>The files behind one word of a command, at one moment.</summary>
/// <param name="Name">The path or pattern, from the workspace unless the command gives it as absolute.</param>
/// <param name="Content">A hash of the files, or <c>default</c> if there are none.</param>
/// <param name="Modified">The latest time at which one of them was written.</param>
internal sealed record CommandFile(string Name, Digest Content, long Modified);

/// <summary>Reads what a task's command names and nothing else brings into the key: ignored files, mostly.</summary>
/// <param name="workspace">The workspace.</param>
/// <param name="task">The task.</param>
/// <param name="inputs">Its inputs.</param>
/// <param name="counted">The files of those, in order.</param>
/// <param name="outcomeOf">The outcome of each of its dependencies.</param>
internal sealed class CommandFileReader(
    Workspace workspace,
    PlannedTask task,
    TaskInputs inputs,
    List<FileSnapshot> counted,
    Func<PlannedTask, DependencyResult> outcomeOf
)
{
    private static readonly Comparer<FileSnapshot> ByPath = Comparer<FileSnapshot>.Create(
        (a, b) => a.Path.CompareTo(b.Path)
    );
    private static readonly string[] KernelFolders = ["dev", "proc", "sys"];

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    /// <summary>The words that stand for some file now, in the command's order.</summary>
    /// <exception cref="IOException">One of the files cannot be read.</exception>
    public List<CommandFile> Read()
    {
        var found = new List<CommandFile>();
        if (task.Definition.Action is not { } action)
            return found;

        var words = action.GetOperands(task.Call);
        if (task.Call.Arguments.Count > 0)
            words = words.Concat(workspace.Actions.FindOperands(task.Call.Arguments));
        foreach (var word in words)
        {
            if (Read(word) is { } content && !found.Contains(content))
                found.Add(content);
        }

        return found;
    }

    private CommandFile? Read(string word)
    {
        if (word.StartsWith('/') && KernelFolders.Contains(word.Split('/')[1]))
            return null;

        var path = Root.ResolveFolder(task.Definition.Cwd ?? task.Project.Folder, word);
        var files = Wildcard.Has(word) ? Matches(path) : FilesAt(path);
        files.RemoveAll(IsAccountedFor);
        if (files.Count == 0)
            return null;

        files.Sort();
        using var hash = new DigestWriter();
        var modified = 0L;
        foreach (var file in files)
        {
            var state = workspace.Checkout.Digests.Following(file);
            hash.Add(file == path ? "" : file.Value).Add((long)state.Stamp.Kind).Add(state.Digest);
            modified = Math.Max(modified, state.Stamp.Modified);
        }

        // Where the checkout lies must not enter the key.
        var name = path.IsOutside && Path.IsPathRooted(word) ? word : path.Value;
        return new(name, hash.Finish(), modified);
    }

    private List<WorkspacePath> FilesAt(WorkspacePath path)
    {
        // A folder of sources stands for those alone, since tools leave out what git ignores in it.
        if (IsCounted(path) || HoldsSources(path))
            return [];

        var stamp = Root.GetTargetStamp(path);
        if (stamp.IsFile)
            return [path];
        var isData = stamp.Kind == FileKind.Folder && !path.IsOutside && !IsFilledByTools(path);
        return isData ? Disk.Walk(Root, path, _ => true) : [];
    }

    /// <summary>As the shell takes it. A pattern that spans the sources at any depth is left to a tool.</summary>
    private List<WorkspacePath> Matches(WorkspacePath pattern)
    {
        var glob = Glob.Exact(WorkspacePath.Root, pattern.Value, Wildcards.Shell);
        var isData = !glob.Start.IsOutside && !HoldsSources(glob.Start) && !IsFilledByTools(glob.Start);
        if (!isData && pattern.Value.Contains("**", StringComparison.Ordinal))
            return [];

        // Among data, a folder that matches stands for all that is in it.
        bool IsMatch(WorkspacePath file) => isData ? file.AndAbove().Any(glob.Matches) : glob.Matches(file);

        // A pattern does not bring back the sources that narrowed inputs leave out.
        var files = Disk.Walk(
            Root,
            glob.Start,
            folder => isData || glob.MayMatchBelow(folder),
            skipsIn: Listing.NamesIn
        );

        var showsHidden = pattern.Name.StartsWith('.');
        files.RemoveAll(file => !IsMatch(file));
        files.RemoveAll(file => file.Name.StartsWith('.') && !showsHidden);
        return files;
    }

    private bool HoldsSources(WorkspacePath folder) => folder.IsRoot || !Listing.Under(folder).IsEmpty;

    private bool IsFilledByTools(WorkspacePath folder) =>
        FileListing.IsNeverSource(folder.Name) || folder.Name is ".git" || workspace.IsToolFolder(folder);

    private bool IsCounted(WorkspacePath file) => counted.BinarySearch(new(file, default), ByPath) >= 0;

    private bool IsAccountedFor(WorkspacePath file) =>
        IsCounted(file)
        || inputs.Listed.RulesOut(file)
        || task.Source.Outputs.Matches(file)
        || task.Keyed.Any(dependency => WasLeftBy(dependency, file));

    private bool WasLeftBy(PlannedTask dependency, WorkspacePath file)
    {
        // A task that was skipped has no outputs in the key.
        var outcome = outcomeOf(dependency);
        if (outcome.Outputs == default || outcome.CountsBySurface(task.UseOf(dependency)))
            return false;
        return dependency.Source.Outputs.Matches(file) || outcome.Seen.HasAnyOf(new([Glob.Literal(file)], []));
    }
}
