using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>
/// One kind of project. It says which projects there are, with their edges, packages, inputs and built-in tasks, and
/// it tells the engine all that the engine must know of its tools. Only the abstract members are required.
/// </summary>
internal abstract class Ecosystem : IDisposable
{
    /// <summary>One of <see cref="ProjectKinds"/>.</summary>
    public abstract string Kind { get; }

    public abstract ManifestSyntax Syntax { get; }

    /// <summary>The environment variables that make its tools write colour to a pipe.</summary>
    public virtual IReadOnlyList<ColourVariable> ColourVariables => [];

    /// <summary>
    /// Environment variables that choose a build mode. They enter a key, but a task that sees only listed variables
    /// does not see them.
    /// </summary>
    public virtual IReadOnlyList<string> ModeVariables => [];

    /// <summary>Whether a dependency on a plain version may mean a project of this workspace with that name.</summary>
    public virtual bool LinksByPackageName => false;

    public abstract bool IsManifest(ReadOnlySpan<char> fileName);

    /// <summary>False for a manifest that only groups others.</summary>
    public abstract bool IsProject(WorkspacePath manifest);

    public abstract DiscoveryResult Discover(DiscoveryRequest search);

    /// <summary>Fetches the packages of projects, before a run. Returns whether the projects must be read again.</summary>
    /// <param name="manifests">The projects.</param>
    /// <param name="keepsLockfiles">Whether to fail where a tracked lockfile is out of date, and not to rewrite it.</param>
    public virtual bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles) => false;

    /// <summary>The package that a manifest with this content is, where projects depend on each other by name.</summary>
    public virtual PackageReference? PackageIn(Func<byte[]?> manifest) => null;

    /// <summary>The likely name of a project whose manifest is not checked out. Null if it would be no project.</summary>
    public virtual string? GuessName(WorkspacePath manifest) =>
        manifest.Parent.IsRoot
            ? Path.GetFileNameWithoutExtension(manifest.Name).ToString()
            : manifest.Parent.Name.ToString();

    /// <summary>The full paths of the manifests that a solution file lists.</summary>
    /// <exception cref="UsageException">It has solutions, and the file is none.</exception>
    public virtual IEnumerable<string> ReadSolution(string file) => [];

    /// <summary>Whether its tools fetch or build into this folder, so that a manifest in there is no project.</summary>
    public virtual bool IsToolFolder(WorkspacePath folder) => false;

    /// <summary>What each project's source files import, for the projects whose language it knows.</summary>
    public virtual IEnumerable<KeyValuePair<Project, ProjectImports>> FollowImports(IProjectFiles workspace) => [];

    /// <summary>Adds what its tools are known to read, to a task of any kind whose command comes from the config.</summary>
    public virtual TaskDefinition AddImpliedInputs(TaskDefinition task, Project project) => task;

    /// <summary>Whether a compiler keeps its record of earlier work in this file, and rewrites it on each run.</summary>
    public virtual bool IsIncrementalState(WorkspacePath file) => false;

    /// <summary>Finds such files in a project. With them in place, deleted outputs would not be written again.</summary>
    /// <param name="project">The project's folder.</param>
    /// <param name="isOwn">Whether a folder below it is the project's own.</param>
    public virtual IEnumerable<WorkspacePath> FindIncrementalState(
        WorkspacePath project,
        Func<WorkspacePath, bool> isOwn
    ) => [];

    /// <summary>The files outside a project's folder that a generator which runs there may have written.</summary>
    public virtual IEnumerable<WorkspacePath> FindGeneratedFiles(WorkspacePath project) => [];

    public virtual void Dispose() { }
}

/// <summary>An environment variable that asks a tool for colour.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Value">Its value.</param>
/// <param name="Appends">Whether the value joins an inherited one. Otherwise an inherited one stays as it is.</param>
internal sealed record ColourVariable(string Name, string Value, bool Appends = false);
