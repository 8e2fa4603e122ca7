using System.Collections.ObjectModel;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>
/// A project as its manifest, such as a <c>.csproj</c> or a <c>package.json</c>, describes it, before the config is
/// applied. Members that may be slow to work out are functions, so that only the commands that need them pay for them.
/// </summary>
internal sealed record DiscoveredProject(string Kind, string Name, WorkspacePath Folder, WorkspacePath? Manifest)
{
    public string? Description { get; init; }

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>Its name in a package registry, if that differs from <see cref="Name"/>.</summary>
    public string? PackageName { get; init; }

    /// <summary>Why the manifest cannot be read. Null if it can.</summary>
    public string? LoadError { get; init; }

    /// <summary>Whether a sparse checkout leaves it out. If so, only its name and path may be known.</summary>
    public bool IsAbsent { get; init; }

    /// <summary>Whether it is unknown to the package manager at the workspace's root.</summary>
    public bool IsStandalone { get; init; }

    /// <summary>Whether it holds nothing but the tests of other projects.</summary>
    public bool IsTestProject { get; init; }

    // Dependencies

    /// <summary>The manifests of the projects that it depends on.</summary>
    public IReadOnlyList<WorkspacePath> References { get; init; } = [];

    /// <summary>
    /// Those of <see cref="References"/> that its own build does not need, such as the dev-dependencies of a crate,
    /// which only its tests use. A cycle through one of them is allowed.
    /// </summary>
    public IReadOnlyList<WorkspacePath> DevReferences { get; init; } = [];

    /// <summary>
    /// The manifests of a Node package's peer and development dependencies. Unlike <see cref="DevReferences"/>, its
    /// build may need these, so it waits for each one unless that would make a cycle.
    /// </summary>
    public IReadOnlyDictionary<WorkspacePath, ReferenceKind> WeakReferences { get; init; } =
        ReadOnlyDictionary<WorkspacePath, ReferenceKind>.Empty;

    /// <summary>
    /// The manifests of the projects that its own build compiles, as maturin compiles a crate. It depends on them, but
    /// waits for none of their tasks.
    /// </summary>
    public IReadOnlyList<WorkspacePath> EmbeddedProjects { get; init; } = [];

    /// <summary>Whether its toolchain can build projects that depend on each other in a cycle.</summary>
    public bool AllowsCycles { get; init; }

    /// <summary>Its references by path, as written. A path may lead to nothing.</summary>
    public IReadOnlyList<PathReference> PathReferences { get; init; } = [];

    /// <summary>The external packages that it depends on.</summary>
    public IReadOnlyList<PackageReference> Packages { get; init; } = [];

    // Files

    /// <summary>Gives what its manifest refers to outside its folder.</summary>
    public Func<ExternalInputs> GetExternalInputs { get; init; } = () => Inputs.ExternalInputs.None;

    /// <summary>Folders that its tools write to. They hold no sources, even if git does not ignore them.</summary>
    public IReadOnlyList<WorkspacePath> ToolFolders { get; init; } = [];

    /// <summary>
    /// Gives the parts of those folders that only save a tool time, and that it makes again if need be.
    /// </summary>
    public Func<GlobSet> GetToolCaches { get; init; } = () => GlobSet.Empty;

    /// <summary>
    /// Gives the files of other projects that a sparse checkout must keep. Its toolchain rejects the workspace without
    /// them, though it never reads the code of those projects.
    /// </summary>
    public Func<IEnumerable<WorkspacePath>> GetFilesRequiredByToolchain { get; init; } = () => [];

    // Tasks and checks

    /// <summary>Gives its built-in tasks.</summary>
    public Func<IEnumerable<TaskDefinition>> GetTasks { get; init; } = () => [];

    /// <summary>
    /// Finds a task that it has but does not list. It is called only for a name that matches no other task.
    /// </summary>
    public Func<string, TaskDefinition?> FindUnlistedTask { get; init; } = _ => null;

    /// <summary>Whether a problem hides which tasks it has, so that it fails any task that is asked for.</summary>
    public bool HasUnknownTasks { get; init; }

    /// <summary>Gives a warning for someone who runs the named task, such as that some tests will not run.</summary>
    public Func<string, string?> GetTaskWarning { get; init; } = _ => null;

    /// <summary>
    /// Its build tool, such as <c>cargo</c>, and the resources that the tool needs. A command from the config that
    /// starts the tool claims them, as a built-in task would.
    /// </summary>
    public ToolClaims? ToolClaims { get; init; }

    /// <summary>Gives its built-in checks.</summary>
    public Func<IEnumerable<CheckDefinition>> GetChecks { get; init; } = () => [];

    /// <summary>
    /// Says how to make the given test action write coverage reports to the given folder. Null if it cannot tell.
    /// </summary>
    public Func<TaskAction, string, CoverageSetup?> GetCoverageSetup { get; init; } = (_, _) => null;

    // Restoring packages

    /// <summary>
    /// The names of the tasks that may appear, disappear or change once its packages are restored, as a .NET project's
    /// <c>test</c> may.
    /// </summary>
    public IReadOnlyList<string> ProvisionalTasks { get; init; } = [];

    /// <summary>
    /// The name of a task before which its packages must always be restored, even if <see cref="ProvisionalTasks"/> is
    /// empty.
    /// </summary>
    public string? RestoringTask { get; init; }

    /// <summary>
    /// Tells whether it has never been restored in this checkout. If so, the config may name a provisional task that
    /// the project does not seem to have yet.
    /// </summary>
    public Func<bool> IsAwaitingRestore { get; init; } = () => false;

    // What the config's rules check

    /// <summary>
    /// Gives the manifest's settings, once for each way in which the project is built, such as each .NET target
    /// framework.
    /// </summary>
    public Func<IReadOnlyList<ConfigNode>> GetProperties { get; init; } = () => [];

    /// <summary>Gives the other files that may declare its dependencies and settings, nearest first.</summary>
    public Func<IEnumerable<WorkspacePath>> GetInheritedFiles { get; init; } = () => [];

    /// <summary>
    /// Finds the references that its compiled code does not use. It and its dependents must be built first. Null if
    /// pando cannot read that kind of code.
    /// </summary>
    public Func<IEnumerable<UnusedReference>>? FindUnusedReferences { get; init; }
}
