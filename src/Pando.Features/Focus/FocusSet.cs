using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>All that some projects need: the projects and tasks that they depend on, and every file that those read.</summary>
internal sealed class FocusSet
{
    private readonly Workspace _workspace;
    private readonly HashSet<WorkspacePath> _above;

    /// <param name="workspace">The workspace.</param>
    /// <param name="selected">The projects to start from.</param>
    /// <param name="alsoKept">More files.</param>
    public FocusSet(Workspace workspace, IEnumerable<Project> selected, IEnumerable<WorkspacePath> alsoKept)
    {
        _workspace = workspace;
        IEnumerable<object> Needs(object node) =>
            node is Project project
                ?
                [
                    .. project.Dependencies,
                    .. workspace.ImportsOf(project)?.Imports.Select(import => import.Target) ?? [],
                    .. workspace.Tasks.Of(project),
                ]
                : workspace
                    .DependenciesOf((ProjectTask)node)
                    .Select(edge => edge.Task.Project.IsWorkspace ? (object)edge.Task : edge.Task.Project);

        var needed = Graphs.Reachable<object>(selected, Needs);
        Projects = [.. needed.OfType<Project>()];
        _above = [.. Projects.Select(project => project.Folder).Append(WorkspacePath.Root).SelectMany(Upwards)];

        var all = AllFiles().ToList();
        var inputs = Projects
            .Select(workspace.Inputs.Of)
            .Concat(needed.OfType<ProjectTask>().Select(workspace.Inputs.Of))
            .ToList();
        var groups = inputs
            .SelectMany(some => some.Groups)
            .Concat(
                Projects
                    .SelectMany(project => project.Discovered.Checks())
                    .Where(check => check.SharedAt is null)
                    .SelectMany(check => check.AlsoReads)
                    .Where(group => group.Globs.Count == 0)
            )
            .Distinct()
            .ToList();
        var patterns = groups
            .SelectMany(group => group.Globs)
            .Concat(inputs.Select(some => some.Listed))
            .SelectMany(set => set.Includes.Select(glob => (glob.Start, set)))
            .ToLookup(pair => pair.Start, pair => pair.set);
        Globs =
        [
            .. patterns
                .SelectMany(sets => sets)
                .SelectMany(set => set.Includes)
                .Where(glob => !IsOwned(glob.Start))
                .DistinctBy(glob => glob.ToString()),
        ];
        var named = groups
            .SelectMany(group => group.Files)
            .Concat(inputs.SelectMany(some => some.Slices).Select(slice => slice.File))
            .Concat(
                Projects.SelectMany(project =>
                    project.Discovered.Companions().Concat(workspace.ImportsOf(project)?.Files ?? [])
                )
            )
            .Concat(NamedInConfig())
            .Concat(alsoKept)
            .ToHashSet();

        Files =
        [
            .. all.Where(file =>
                named.Contains(file)
                || _above.Contains(file.Parent)
                || IsOwned(file)
                || IsSetting(file)
                || Upwards(file).Any(start => patterns[start].Any(set => set.Matches(file)))
            ),
        ];
        foreach (
            var target in Graphs.Reachable(Files.Select(TargetOf).OfType<WorkspacePath>(), target =>
                all.Where(target.Holds).Select(TargetOf).OfType<WorkspacePath>()
            )
        )
        {
            Files.UnionWith(all.Where(target.Holds));
        }
        Others = [.. all.Where(file => !Files.Contains(file))];
    }

    public HashSet<Project> Projects { get; }

    public HashSet<WorkspacePath> Files { get; }

    /// <summary>The inputs outside the projects, which later commits may add files to.</summary>
    public List<Glob> Globs { get; }

    /// <summary>The rest of the repository's files.</summary>
    public List<WorkspacePath> Others { get; }

    /// <summary>The other projects, and the manifests that are none.</summary>
    public List<AbsentProject> LeftOut =>
        [
            .. _workspace
                .Projects.Where(project => !Projects.Contains(project) && !IsWhole(project))
                .Select(project => new AbsentProject(
                    project.Place,
                    project.Manifest is null ? ProjectKinds.Custom : project.Kind,
                    project.ClashingName ?? project.Name
                )),
            .. _workspace
                .SkippedManifests.Where(passed => !Files.Contains(passed.Manifest))
                .Select(passed => new AbsentProject(passed.Manifest, "", "")),
        ];

    private Checkout Checkout => _workspace.Checkout;

    /// <summary>Whether the files that lie directly in the folder are kept, as tools look for their settings there.</summary>
    public bool KeepsFilesOf(WorkspacePath folder) => _above.Contains(folder);

    public bool IsOwned(WorkspacePath path) => _workspace.OwnersOf(path).Any(Projects.Contains);

    /// <summary>One that shares its folder with a project that is kept has all its files too.</summary>
    private bool IsWhole(Project project) =>
        IsOwned(project.Folder) && project.Dependencies.TrueForAll(Projects.Contains);

    /// <summary>Folders such as <c>.config</c> and <c>.yarn</c>.</summary>
    private bool IsSetting(WorkspacePath file) =>
        Upwards(file.Parent)
            .Any(folder =>
                folder.Name is ['.', not '.', ..]
                && _above.Contains(folder.Parent)
                && !_workspace.IsProjectFolder(folder)
            );

    private IEnumerable<WorkspacePath> Upwards(WorkspacePath path)
    {
        for (var top = Checkout.Root.Relative(Checkout.Top.Folder); ; path = path.Parent)
        {
            yield return path;
            if (path == top || path.Value.Length > 4096)
                yield break;
        }
    }

    private WorkspacePath? TargetOf(WorkspacePath file) =>
        Checkout.Root.Absolute(file) is var path
        && FileStamp.Of(path).Kind == FileKind.Link
        && Checkout.Root.Resolve(file.Parent, Disk.LinkTarget(path)) is var target
        && !target.Holds(file)
            ? target
            : null;

    private IEnumerable<WorkspacePath> AllFiles() =>
        Checkout.Git is { } git && git.Top != Checkout.Root.Folder
            ? Checkout.Sources.Listing.Files.Union(
                GitRepository
                    .Records(git.Require("ls-files", "-z").Output.Span)
                    .Select(name => Checkout.Root.Relative(Path.Join(git.Top, name)))
            )
            : Checkout.Sources.Listing.Files;

    /// <summary>The config's own files, and any that it names: a custom rule, a baseline, a check's script.</summary>
    private IEnumerable<WorkspacePath> NamedInConfig()
    {
        var tree = _workspace.Settings.Tree!;
        var nodes = Graphs.Reachable(
            tree.Entries.Where(entry => entry.Key != "projects").Select(entry => entry.Value),
            node => node.Items.Concat(node.Entries.Select(entry => entry.Value))
        );
        return nodes
            .OfType<ScalarNode>()
            .SelectMany(node => node.Value?.Split(' ') ?? [])
            .Select(word => WorkspacePath.Root.Join(word.Replace("file:", "")))
            .Concat(_workspace.Settings.Files.Governing.Select(Checkout.Root.Relative));
    }
}
