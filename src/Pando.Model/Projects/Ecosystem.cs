using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>
/// Support for one kind of project, such as .NET or Node. It finds the projects by their manifests (a <c>.csproj</c>, a
/// <c>package.json</c>), with their dependencies, inputs and built-in tasks, and it answers all the engine's questions
/// about its tools. Only the abstract members are required.
/// </summary>
internal abstract class Ecosystem : IDisposable
{
    /// <summary>One of <see cref="ProjectKinds"/>.</summary>
    public abstract string Kind { get; }

    public abstract ManifestSyntax Syntax { get; }

    /// <summary>The environment variables that make its tools write colour to a pipe.</summary>
    public virtual IReadOnlyList<ColourVariable> ColourVariables => [];

    /// <summary>
    /// Environment variables that choose a build mode, such as <c>NODE_ENV</c>. A task that may see only listed
    /// variables normally sees those in its cache key too, but it sees these only if they are listed.
    /// </summary>
    public virtual IReadOnlyList<string> ModeVariables => [];

    /// <summary>Whether a dependency on a name and a version may resolve to a project of this workspace.</summary>
    public virtual bool LinksByPackageName => false;

    /// <summary>Where its tools keep downloads and earlier work. What a task does there is not counted.</summary>
    public virtual IReadOnlyList<CacheFolder> CacheFolders => [];

    /// <summary>The names of the caches that its tools keep among the sources.</summary>
    public virtual CacheNames CacheNames => CacheNames.None;

    public abstract bool IsManifest(ReadOnlySpan<char> fileName);

    /// <summary>False for a manifest that only groups other projects.</summary>
    public abstract bool IsProject(WorkspacePath manifest);

    /// <summary>Reads the manifests, and describes those that are projects.</summary>
    public abstract DiscoveryResult Discover(DiscoveryRequest request);

    /// <summary>Fetches the packages of some projects before a run.</summary>
    /// <param name="manifests">The manifests of those projects.</param>
    /// <param name="keepsLockfiles">Whether an outdated tracked lockfile fails, instead of being rewritten.</param>
    /// <returns>Whether the projects must be read again.</returns>
    public virtual bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles) => false;

    /// <summary>
    /// Reads the package name and version that a manifest declares, if projects depend on each other by name.
    /// </summary>
    /// <param name="manifest">Gives the manifest's content, or null if the file does not exist.</param>
    public virtual PackageReference? ReadPackageIdentity(Func<byte[]?> manifest) => null;

    /// <summary>The likely name of a project whose manifest is not checked out. Null if it is no project.</summary>
    public virtual string? GuessName(WorkspacePath manifest)
    {
        if (manifest.Parent.IsRoot)
            return Path.GetFileNameWithoutExtension(manifest.Name).ToString();

        return manifest.Parent.Name.ToString();
    }

    /// <summary>Gives the full paths of the manifests that a solution file lists.</summary>
    /// <exception cref="UsageException">The ecosystem has solution files, and this file is not one.</exception>
    public virtual IEnumerable<string> ReadSolution(string file) => [];

    /// <summary>Whether its tools fetch or build into this folder, so that a manifest in there is no project.</summary>
    public virtual bool IsToolFolder(WorkspacePath folder) => false;

    /// <summary>Whether the path is among the packages that its package manager installs in the workspace.</summary>
    public virtual bool IsInstalled(WorkspacePath path) => false;

    /// <summary>Whether a task that writes this path is installing those packages.</summary>
    public virtual bool IsWrittenByInstall(WorkspacePath path) => IsInstalled(path);

    /// <summary>Finds what each project's source files import, for the projects whose language it knows.</summary>
    public virtual IEnumerable<KeyValuePair<Project, ProjectImports>> FindImports(IProjectFiles workspace) => [];

    /// <summary>
    /// Adds the inputs that its tools are known to read to a task whose command comes from the config. The project may
    /// be of any kind.
    /// </summary>
    public virtual TaskDefinition AddImpliedInputs(TaskDefinition task, Project project) => task;

    /// <summary>
    /// Whether a compiler records its earlier work in this file and rewrites it on each run, as TypeScript does with a
    /// <c>.tsbuildinfo</c> file.
    /// </summary>
    public virtual bool IsIncrementalState(WorkspacePath file) => false;

    /// <summary>
    /// Finds a project's files for which <see cref="IsIncrementalState"/> is true. While they exist, the compiler
    /// does not write deleted outputs again.
    /// </summary>
    /// <param name="project">The project's folder.</param>
    /// <param name="isOwn">Tells whether a subfolder belongs to this project.</param>
    public virtual IEnumerable<WorkspacePath> FindIncrementalState(
        WorkspacePath project,
        Func<WorkspacePath, bool> isOwn
    ) => [];

    /// <summary>Finds the files outside a project's folder that its code generators may have written.</summary>
    public virtual IEnumerable<WorkspacePath> FindGeneratedFiles(WorkspacePath project) => [];

    public virtual void Dispose() { }
}
