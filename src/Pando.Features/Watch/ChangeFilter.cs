using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Watch;

/// <summary>Tells the files that some task may read from those that tasks write, by the workspace as it last was.</summary>
internal sealed class ChangeFilter(Workspace workspace)
{
    public Workspace Workspace => workspace;

    private List<TaskInputs> Inputs =>
        field ??= [
            .. workspace
                .Projects.Select(workspace.Inputs.Of)
                .Concat(
                    Tasks
                        .Where(task => task.Definition.Inputs is not [TaskDefinition.DefaultInputs])
                        .Select(workspace.Inputs.Of)
                ),
        ];

    private List<ProjectTask> Tasks =>
        field ??= [.. workspace.Projects.Append(workspace.Tasks.WorkspaceProject).SelectMany(workspace.Tasks.Of)];

    private ILookup<WorkspacePath, GlobSet> Outputs => field ??= ByStart(Tasks.Select(task => task.Outputs));

    private ILookup<WorkspacePath, GlobSet> Patterns =>
        field ??= ByStart(
            Inputs
                .SelectMany(inputs => inputs.Groups)
                .Distinct()
                .Where(group => !group.SourcesOnly)
                .SelectMany(group => group.Globs)
                .Concat(Inputs.Select(inputs => inputs.Listed))
        );

    private HashSet<WorkspacePath> Named =>
        field ??= [
            .. Inputs
                .SelectMany(inputs => inputs.Groups)
                .Distinct()
                .SelectMany(group => group.Files)
                .Concat(Shared)
                .Concat(workspace.Settings.Files.Governing.Select(workspace.Checkout.Root.Relative)),
        ];

    /// <summary>What tracked links lead to, beside the workspace.</summary>
    private List<WorkspacePath> Linked =>
        field ??= [
            .. workspace
                .Checkout.Sources.Listing.Links.Select(link => Disk.RealPath(workspace.Checkout.Root.Absolute(link)))
                .Select(workspace.Checkout.Root.Relative)
                .Where(target => target.IsOutside && target.Name is not ".."),
        ];

    /// <summary>The files of which each project has a share.</summary>
    public IEnumerable<WorkspacePath> Shared =>
        Inputs.SelectMany(inputs => inputs.Slices).Select(slice => slice.File).Distinct();

    public bool Counts(WorkspacePath file) =>
        !IsEditorsOwn(file)
        && !IsWritten(file)
        && (
            IsSource(file, isFolder: false)
            || Named.Contains(file)
            || Linked.Exists(target => target.Holds(file))
            || file.AndAbove().Concat(Above(file)).Any(start => Patterns[start].Any(set => set.Matches(file)))
        );

    public bool MayHoldInputs(WorkspacePath folder) =>
        !folder.AndAbove().Any(workspace.IsToolFolder)
        && (
            IsSource(folder, isFolder: true)
            || Patterns.SelectMany(sets => sets).Any(set => set.MayMatchBelow(folder))
            || Named.Any(folder.Holds)
            || Linked.Exists(target => target.Holds(folder))
        );

    /// <summary>The folders of the inputs that git's listing does not show.</summary>
    public IEnumerable<WorkspacePath> OtherFolders()
    {
        var (root, listing) = (workspace.Checkout.Root, workspace.Checkout.Sources.Listing);
        var named = Named
            .Select(file => file.Parent)
            .Distinct()
            .Where(folder => !folder.IsRoot && listing.Under(folder).IsEmpty)
            .ToHashSet();
        List<GlobSet> sets =
        [
            .. Patterns.SelectMany(some => some).Distinct(),
            new([.. Linked.Select(Glob.Literal)], []),
        ];

        // A folder with no match in it yet is watched too.
        var searched = sets.SelectMany(set => set.Includes)
            .Select(glob => glob.Start)
            .Distinct()
            .Where(start => Directory.Exists(root.Absolute(start)))
            .ToList();
        bool IsPassedOver(WorkspacePath folder)
        {
            var isPassedOver = FileListing.IsNeverSource(folder.Name) || workspace.IsToolFolder(folder);
            searched.AddRange(isPassedOver ? [] : [folder]);
            return isPassedOver;
        }

        var matched = GlobSet.Find(root, sets, IsPassedOver);
        return Named
            .Where(file => named.Contains(file.Parent) && File.Exists(root.Absolute(file)))
            .Concat(matched)
            .Select(file => file.Parent)
            .Union(searched);
    }

    private static ILookup<WorkspacePath, GlobSet> ByStart(IEnumerable<GlobSet> sets) =>
        sets.SelectMany(set => set.Includes.Select(glob => (glob.Start, set)))
            .ToLookup(pair => pair.Start, pair => pair.set);

    /// <summary>For a path outside the workspace, the folder of dots that it starts with.</summary>
    private static IEnumerable<WorkspacePath> Above(WorkspacePath file) =>
        file.IsOutside ? [new(string.Join('/', file.Value.Split('/').TakeWhile(part => part == "..")))] : [];

    /// <summary>What editors keep beside a file while it is open, or while they save it.</summary>
    private bool IsEditorsOwn(WorkspacePath file) =>
        !workspace.Checkout.Sources.Listing.IsTracked(file)
        && (
            file.Name is [.., '~'] or ['.', '#', ..] or ['#', .., '#'] or "4913" or ".DS_Store"
            || Path.GetExtension(file.Name) is ".swp" or ".swx" or ".kate-swp"
            || file.Name.Contains("___jb_", StringComparison.Ordinal)
        );

    private bool IsWritten(WorkspacePath file) =>
        file.AndAbove().Any(path => workspace.IsToolFolder(path) || Outputs[path].Any(set => set.Matches(file)));

    private bool IsSource(WorkspacePath path, bool isFolder) =>
        !path.IsOutside && !workspace.Checkout.Sources.IsIgnored(path, isFolder);
}
