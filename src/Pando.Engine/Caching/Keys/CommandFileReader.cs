using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Windows;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Reads the files that a task's command names, as in <c>cat .env.local</c>, unless the key covers them in another
/// way. Most of them are files that git ignores.
/// </summary>
/// <param name="workspace">The workspace.</param>
/// <param name="task">The task.</param>
/// <param name="inputs">The definition of its inputs.</param>
/// <param name="inputFiles">Its input files, sorted by path.</param>
/// <param name="getResult">Gives the result of each of its dependencies.</param>
/// <remarks>
/// A "data folder" is a folder in the workspace that has no source files and that no toolchain manages, such as a
/// git-ignored <c>generated</c>. Naming one, as in <c>cp -r generated dist</c>, names every file in it.
/// </remarks>
internal sealed class CommandFileReader(
    Workspace workspace,
    PlannedTask task,
    TaskInputs inputs,
    List<FileSnapshot> inputFiles,
    Func<PlannedTask, DependencyResult> getResult
)
{
    private static readonly Comparer<FileSnapshot> ByPath = Comparer<FileSnapshot>.Create(
        (a, b) => a.Path.CompareTo(b.Path)
    );

    /// <summary>A path such as <c>/dev/null</c> or <c>/proc/cpuinfo</c> is not a real file to hash.</summary>
    private static readonly string[] KernelFolders = ["dev", "proc", "sys"];

    private WorkspaceRoot Root => workspace.Checkout.Root;

    private FileListing Listing => workspace.Checkout.Sources.Listing;

    /// <summary>Reads each word of the command that names existing files, in the command's order.</summary>
    /// <exception cref="IOException">One of the files cannot be read.</exception>
    public List<CommandFile> Read()
    {
        var commandFiles = new List<CommandFile>();
        if (task.Definition.Action is not { } action)
            return commandFiles;

        var words = action.GetOperands(task.Call);
        if (task.Call.Arguments.Count > 0)
            words = words.Concat(workspace.Actions.FindOperands(task.Call.Arguments));

        foreach (var word in words)
        {
            var commandFile = ReadWord(word);
            if (commandFile is not null && !commandFiles.Contains(commandFile))
                commandFiles.Add(commandFile);
        }

        return commandFiles;
    }

    /// <summary>
    /// <c>nul</c> and <c>con</c> are devices. And a regular expression such as <c>\\d+\\w</c> only looks like a UNC
    /// path, whose server it would take seconds to look for.
    /// </summary>
    private static bool IsNoWindowsPath(string word)
    {
        if (!word.StartsWith(@"\\", StringComparison.Ordinal))
            return WindowsPath.IsReserved(word);

        var server = word[2..].Split('\\')[0];
        return Uri.CheckHostName(server.TrimEnd('$')) == UriHostNameType.Unknown;
    }

    private CommandFile? ReadWord(string word)
    {
        var isKernelPath = word.StartsWith('/') && KernelFolders.Contains(word.Split('/')[1]);
        if (isKernelPath || (OperatingSystem.IsWindows() && IsNoWindowsPath(word)))
            return null;

        var path = Root.ResolveConfigPath(task.Definition.Cwd ?? task.Project.Folder, word);
        var files = Wildcard.HasWildcard(word) ? ExpandPattern(path) : ExpandPath(path);
        files.RemoveAll(IsHandledElsewhere);
        if (files.Count == 0)
            return null;

        files.Sort();
        using var hash = new DigestWriter();
        var latestTimestamp = 0L;
        foreach (var file in files)
        {
            var state = workspace.Checkout.Digests.GetTargetState(file);

            // If the word names a single file, the CommandFile's name identifies it, so the hash omits its path.
            var hashedPath = file == path ? "" : file.Value;
            hash.Add(hashedPath).Add((long)state.Stamp.Kind).Add(state.Digest);
            latestTimestamp = Math.Max(latestTimestamp, state.Stamp.Modified);
        }

        // Made relative, an absolute path outside the workspace would depend on where the checkout is.
        var name = path.IsOutside && Path.IsPathRooted(word) ? word : path.Value;
        return new CommandFile(name, hash.Finish(), latestTimestamp);
    }

    /// <summary>Returns the file at the path, or all the files in it if it is a data folder.</summary>
    private List<WorkspacePath> ExpandPath(WorkspacePath path)
    {
        // A folder with sources adds nothing, since tools leave out the files in it that git ignores.
        if (IsInputFile(path) || ContainsSources(path))
            return [];

        var stamp = Root.GetTargetStamp(path);
        if (stamp.IsFile)
            return [path];

        var isDataFolder = stamp.Kind == FileKind.Folder && !path.IsOutside && !IsManagedByTools(path);
        return isDataFolder ? Disk.Walk(Root, path, _ => true) : [];
    }

    /// <summary>Expands a pattern as a shell does, but leaves out source files.</summary>
    private List<WorkspacePath> ExpandPattern(WorkspacePath pattern)
    {
        var glob = Glob.ParseExact(WorkspacePath.Root, pattern.Value, WildcardSyntax.Shell);
        var isInDataFolder = !glob.Start.IsOutside && !ContainsSources(glob.Start) && !IsManagedByTools(glob.Start);

        // Elsewhere, a pattern with ** is meant for a tool to expand, and not for the shell.
        if (!isInDataFolder && pattern.Value.Contains("**", StringComparison.Ordinal))
            return [];

        // The walk skips source files, so that a pattern does not add back those that the task's inputs leave out.
        var files = Disk.Walk(
            Root,
            glob.Start,
            folder => isInDataFolder || glob.MayMatchBelow(folder),
            createFileFilter: Listing.CreateNameFilter
        );

        // In a data folder, a subfolder that matches brings in all its files.
        bool IsMatch(WorkspacePath file) =>
            isInDataFolder ? file.SelfAndAncestors().Any(glob.Matches) : glob.Matches(file);
        files.RemoveAll(file => !IsMatch(file));

        var matchesHiddenFiles = pattern.Name.StartsWith('.');
        if (!matchesHiddenFiles)
            files.RemoveAll(file => file.Name.StartsWith('.'));
        return files;
    }

    private bool ContainsSources(WorkspacePath folder) => folder.IsRoot || !Listing.GetFilesUnder(folder).IsEmpty;

    private bool IsManagedByTools(WorkspacePath folder) =>
        FileListing.IsNeverSource(folder.Name) || folder.Name is ".git" || workspace.IsToolFolder(folder);

    private bool IsInputFile(WorkspacePath file) =>
        inputFiles.BinarySearch(new FileSnapshot(file, default), ByPath) >= 0;

    /// <summary>Whether the file is in the key already, is excluded from it, or is the task's own output.</summary>
    private bool IsHandledElsewhere(WorkspacePath file) =>
        IsInputFile(file)
        || inputs.ListedPatterns.IsExcluded(file)
        || task.Source.Outputs.Matches(file)
        || task.KeyedDependencies.Any(dependency => IsKeyedOutput(dependency, file));

    /// <summary>
    /// Whether the key covers the file as an output of this dependency. It does not if the dependency was skipped, or
    /// if the key holds only the hash of the dependency's API (its surface).
    /// </summary>
    private bool IsKeyedOutput(PlannedTask dependency, WorkspacePath file)
    {
        var result = getResult(dependency);
        var wasSkipped = result.Outputs == default;
        if (wasSkipped || result.IsKeyedBySurface(task.GetDependencyUse(dependency)))
            return false;

        // The dependency may declare the file itself, or its snapshot may hold it as an output of an earlier task.
        return dependency.Source.Outputs.Matches(file)
            || result.Snapshot.ContainsOutput(new GlobSet([Glob.ForPath(file)], Excludes: []));
    }
}
