using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>Finds the sources outside a project's folder that its commands name, such as a build script that many projects share.</summary>
internal sealed class ScriptPaths(Checkout checkout, WorkspacePath project)
{
    private const string DotNet = "dotnet";

    private readonly List<WorkspacePath> _files = [];
    private readonly List<Glob> _patterns = [];

    /// <summary>Each path that was looked at, wherever it lies.</summary>
    public List<WorkspacePath> Named { get; } = [];

    public FileGroup Group =>
        new(_files, _patterns.Count == 0 ? [] : [new([.. _patterns], [])]) { SourcesOnly = true, Mentioned = Outside };

    /// <summary>The named paths and files beside the project's folder, whatever is there now.</summary>
    public List<WorkspacePath> Outside => [.. Named.Concat(_files).Where(path => !project.Holds(path))];

    public CommandPaths ToCommandPaths() => new(Group, Outside);

    public void ReadScript(string script, WorkspacePath folder)
    {
        if (StartedPrograms.InScript(script).Contains(DotNet))
            AddToolManifests(folder);
        if (
            folder == project
            && !script.Contains("..", StringComparison.Ordinal)
            && !script.Contains(TaskCall.RootVariable, StringComparison.Ordinal)
        )
        {
            return;
        }
        foreach (var command in Shell.Commands(script))
        {
            if (command is ["cd", var target])
                folder = Resolve(target, folder) ?? folder;
            else
                ReadCommand(command, folder);
        }
    }

    /// <summary>Takes each word that may be a path, other than those that the command plainly writes to.</summary>
    public void ReadCommand(IReadOnlyList<string> command, WorkspacePath folder)
    {
        if (command[0] == DotNet)
            AddToolManifests(folder);
        if (command is ["sh" or "bash", "-c", var inner, ..])
            ReadScript(inner, folder);
        if (command[0] is "mkdir" or "rm" or "rimraf" or "touch" or "tee" or "echo")
            return;

        var words = command
            .SelectMany(word => word.Split('=', 2))
            .SelectMany(word => word.Contains(" ..", StringComparison.Ordinal) ? word.Split(' ') : [word])
            .ToList();
        foreach (
            var path in words
                .Where((_, i) => !IsDestination(words, i))
                .Select(word => Resolve(word, folder))
                .OfType<WorkspacePath>()
        )
        {
            Named.Add(path);

            // Of what git does not track, only a script is surely read. Anything else may be a report or a log.
            var listing = checkout.Sources.Listing;
            if (
                Wildcard.Has(path.Value)
                || listing.HoldsTracked(path)
                || listing.IsTracked(path)
                || Path.GetExtension(path.Name) is ".js" or ".mjs" or ".cjs" or ".ts" or ".sh" or ".ps1" or ".py"
            )
            {
                Add(path);
            }
        }
    }

    /// <summary>Adds a file, a folder or a pattern that is known to be read.</summary>
    public void Add(WorkspacePath path)
    {
        if (path.Holds(project) || project.Holds(path) || IsInstalledPackage(path))
            return;
        if (!Wildcard.Has(path.Value) && !Directory.Exists(checkout.Root.Absolute(path)))
            _files.Add(path);
        _patterns.AddRange(
            Glob.Parse(WorkspacePath.Root, path.Value).Where(glob => !glob.IsWholeFolder || !glob.Start.Holds(project))
        );
    }

    /// <summary>Any <c>dotnet</c> command may start a local tool.</summary>
    private void AddToolManifests(WorkspacePath folder)
    {
        var manifests = ToolManifests.From(checkout.Root.Absolute(folder)).Select(checkout.Root.Relative);
        _files.AddRange(manifests.Where(manifest => !project.Holds(manifest)));
    }

    private bool IsInstalledPackage(WorkspacePath path)
    {
        var listing = checkout.Sources.Listing;
        var isInstalled = FileListing.IsInstalled(path) || path.Name is ProgramPackages.Folder;
        return isInstalled && !listing.IsTracked(path) && !listing.HoldsTracked(path);
    }

    private static bool IsDestination(List<string> words, int index) =>
        index > 0
        && (
            words[index - 1] is ">" or "-o" or "-d"
            || words[index - 1].StartsWith("--out", StringComparison.Ordinal)
            || (words[0] is "cp" or "mv" && index == words.Count - 1)
        );

    private WorkspacePath? Resolve(string word, WorkspacePath folder)
    {
        var rest = word.Replace($"${{{TaskCall.RootVariable}}}", "").Replace("$" + TaskCall.RootVariable, "");
        return rest.Contains('$') ? null
            : rest != word ? WorkspacePath.Root.Join(rest)
            : word is [not ('/' or '-'), ..] ? checkout.Root.Resolve(folder, word)
            : null;
    }
}
