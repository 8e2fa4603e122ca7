using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Collects the sources outside a project's folder that its commands name, such as a build script that many projects
/// share. Any word of a command that may be a path is a named path. Of those, the ones outside the project that the
/// command likely reads are its sources.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="project">The project's folder.</param>
internal sealed class ScriptPaths(Checkout checkout, WorkspacePath project)
{
    private const string DotNet = "dotnet";

    private readonly List<WorkspacePath> _sourceFiles = [];
    private readonly List<Glob> _sourcePatterns = [];

    /// <summary>
    /// The named paths, including those inside the project. A script that cannot reach outside the project is not
    /// searched at all, and so adds none.
    /// </summary>
    public List<WorkspacePath> NamedPaths { get; } = [];

    /// <summary>The collected sources, as inputs.</summary>
    public FileGroup Sources
    {
        get
        {
            GlobSet[] globs = _sourcePatterns.Count == 0 ? [] : [new GlobSet([.. _sourcePatterns], [])];
            return new FileGroup(_sourceFiles, globs)
            {
                ExcludesIgnoredFiles = true,
                MentionedPaths = GetPathsOutsideProject(),
            };
        }
    }

    public CommandPaths ToCommandPaths() => new(Sources, GetPathsOutsideProject());

    /// <summary>Adds the paths that a shell script names, if it starts in this folder.</summary>
    public void AddScript(string script, WorkspacePath folder)
    {
        if (StartedPrograms.FindInScript(script).Select(ProgramPath.GetPlainName).Contains(DotNet))
            AddToolManifests(folder);

        var mayLeaveProject =
            folder != project
            || script.Contains("..", StringComparison.Ordinal)
            || Command.NormalizeVariableName(script).Contains(TaskCall.RootVariable, StringComparison.Ordinal);
        if (!mayLeaveProject)
            return;

        foreach (var commands in ScriptSplitter.ListReadings(script))
            AddCommands(commands, folder);
    }

    /// <summary>Adds each word that may be a path, other than those that the command plainly writes to.</summary>
    public void AddCommand(IReadOnlyList<string> written, WorkspacePath folder)
    {
        if (OperatingSystem.IsWindows())
            AddImpliedPaths(written, folder);

        var command = CmdCommands.Translate(written);
        if (command[0] == DotNet)
            AddToolManifests(folder);
        if (command is ["sh" or "bash", "-c", var innerScript, ..])
            AddScript(innerScript, folder);

        var isWriteOnly = command[0] is "mkdir" or "rm" or "rimraf" or "touch" or "tee" or "echo";
        if (isWriteOnly)
            return;

        // Splitting at "=" finds the path in "--config=../base.json".
        var words = command.SelectMany(word => word.Split('=', 2)).SelectMany(SplitQuotedCommand).ToList();
        foreach (var (index, word) in words.Index())
        {
            if (IsDestination(words, index) || ResolveWord(word, folder) is not { } path)
                continue;

            NamedPaths.Add(path);
            if (IsLikelyInput(path))
                Add(path);
        }
    }

    /// <summary>
    /// Adds a file, a folder or a pattern that is known to be read. It is left out if it is inside the project,
    /// contains the project, or is in an installed package.
    /// </summary>
    public void Add(WorkspacePath path)
    {
        if (path.Contains(project) || project.Contains(path) || IsInstalledPackage(path))
            return;

        // A path that is not a folder is added both ways. As a file, it counts even if git ignores it. As a pattern, it
        // also matches the contents of a folder that is not on disk now.
        if (!Wildcard.HasWildcard(path.Value) && !Directory.Exists(checkout.Root.ToAbsolute(path)))
            _sourceFiles.Add(path);

        var globs = Glob.Parse(WorkspacePath.Root, path.Value);
        _sourcePatterns.AddRange(globs.Where(glob => !CoversProject(glob)));
    }

    /// <summary>
    /// Splits a quoted word such as <c>"node ../build.js"</c>, which is a whole command with a path in it.
    /// </summary>
    private static string[] SplitQuotedCommand(string word) =>
        word.Contains(" ..", StringComparison.Ordinal) ? word.Split(' ') : [word];

    private static bool IsDestination(List<string> words, int index)
    {
        if (index == 0)
            return false;

        var previous = words[index - 1];
        if (previous is ">" or "-o" or "-d" || previous.StartsWith("--out", StringComparison.Ordinal))
            return true;

        return words[0] is "cp" or "mv" && index == words.Count - 1;
    }

    private static bool IsScript(WorkspacePath path) =>
        Path.GetExtension(path.Name) is ".js" or ".mjs" or ".cjs" or ".ts" or ".sh" or ".ps1" or ".py"
        || (OperatingSystem.IsWindows() && BatchShim.IsBatchFile(path.Value));

    /// <summary>Follows the commands of one script from folder to folder.</summary>
    private void AddCommands(List<List<string>> commands, WorkspacePath folder)
    {
        var pushedFolders = new Stack<WorkspacePath>();
        foreach (var command in commands)
        {
            var name = CmdCommands.GetName(command);
            if (name == "pushd")
                pushedFolders.Push(folder);

            if (name == "popd" && pushedFolders.Count > 0)
                folder = pushedFolders.Pop();
            else if (CmdCommands.Translate(command) is ["cd", var target])
                folder = ResolveWord(target, folder) ?? folder;
            else
                AddCommand(command, folder);
        }
    }

    /// <summary>Adds what a command reads on Windows beside its arguments.</summary>
    private void AddImpliedPaths(IReadOnlyList<string> command, WorkspacePath folder)
    {
        if (CmdCommands.FindInnerScript(CmdCommands.SkipPrefixes(command)) is { } innerScript)
            AddScript(innerScript, folder);

        foreach (var word in CmdCommands.FindTestedPaths(command).Concat(ProgramFiles.FindCandidates(command)))
        {
            if (ResolveWord(word, folder) is not { } path)
                continue;

            // Most candidates do not exist. They are still named, so that deleting one affects the project.
            NamedPaths.Add(path);
            if (IsTracked(path) || (IsScript(path) && checkout.Root.HasFile(path)))
                Add(path);
        }
    }

    /// <summary>Of what git does not track, only a script is surely read. The rest may be a report or a log.</summary>
    private bool IsLikelyInput(WorkspacePath path) =>
        Wildcard.HasWildcard(path.Value) || IsTracked(path) || IsScript(path);

    /// <summary>Whether git tracks the file, or any file in the folder.</summary>
    private bool IsTracked(WorkspacePath path)
    {
        var listing = checkout.Sources.Listing;
        return listing.HasTrackedFiles(path) || listing.IsTracked(path);
    }

    private bool IsInstalledPackage(WorkspacePath path)
    {
        var isInNodeModules = FileListing.IsInInstalledPackage(path) || path.Name is ProgramPackages.NodeModules;
        return isInNodeModules && !IsTracked(path);
    }

    private bool CoversProject(Glob glob) => glob.IsWholeFolder && glob.Start.Contains(project);

    private List<WorkspacePath> GetPathsOutsideProject() =>
        [.. NamedPaths.Concat(_sourceFiles).Where(path => !project.Contains(path))];

    /// <summary>
    /// Adds each <c>dotnet-tools.json</c> that may apply. Any <c>dotnet</c> command may start a tool that one of them
    /// pins.
    /// </summary>
    private void AddToolManifests(WorkspacePath folder)
    {
        var manifests = ToolManifests.GetCandidates(checkout.Root.ToAbsolute(folder)).Select(checkout.Root.ToRelative);
        _sourceFiles.AddRange(manifests.Where(manifest => !project.Contains(manifest)));
    }

    /// <summary>Returns null for an option, an absolute path, or a word with an unknown variable.</summary>
    private WorkspacePath? ResolveWord(string word, WorkspacePath folder)
    {
        // The root variable is the only one whose value is known: a path that has it starts at the workspace's root.
        var withoutRoot = word.Replace($"${{{TaskCall.RootVariable}}}", "").Replace("$" + TaskCall.RootVariable, "");
        if (withoutRoot.Contains('$'))
            return null;

        var hasRootVariable = withoutRoot != word;
        if (hasRootVariable)
            return WorkspacePath.Root.Join(withoutRoot);
        if (word == "" || Path.IsPathRooted(word) || word.StartsWith('-'))
            return null;

        return checkout.Root.Resolve(folder, word);
    }
}
