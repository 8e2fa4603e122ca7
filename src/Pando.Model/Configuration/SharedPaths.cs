using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>
/// The <c>sharedPaths</c> section: one build folder and one dependency folder for the whole workspace. Each tool is
/// told of them through its own environment variable.
/// </summary>
internal sealed class SharedPaths(ConfigNode? node, WorkspaceRoot root)
{
    /// <summary>Where the section is written. This throws if the config has no such section.</summary>
    public SourceLocation Location => node!.Location;

    public WorkspacePath? DependencyFolder => ReadFolder("dependencies");

    /// <summary>The build folder and the dependency folder, as far as they are set.</summary>
    public IEnumerable<WorkspacePath> Folders =>
        new[] { ReadFolder("build"), DependencyFolder }.OfType<WorkspacePath>();

    /// <summary>
    /// The environment variables that point each tool at the folders. Every task gets them, so that a command from the
    /// config uses the same folders as the built-in tasks.
    /// </summary>
    public IReadOnlyList<EnvironmentVariable> Variables => field ??= ListVariables();

    /// <summary>
    /// Gives the build folder for one kind of project, or null if none is configured. Each kind gets its own subfolder,
    /// since <c>cargo clean</c> empties its whole folder.
    /// </summary>
    public WorkspacePath? GetBuildFolder(string kind) => ReadFolder("build")?.Child(kind);

    private List<EnvironmentVariable> ListVariables()
    {
        var variables = new List<EnvironmentVariable>();
        void AddIfSet(string name, WorkspacePath? folder)
        {
            if (folder is not null)
                variables.Add(new EnvironmentVariable(name, root.ToAbsolute(folder.Value)));
        }

        AddIfSet("MIX_BUILD_ROOT", GetBuildFolder(ProjectKinds.Mix));
        AddIfSet("MIX_DEPS_PATH", DependencyFolder);
        AddIfSet("CARGO_TARGET_DIR", GetBuildFolder(ProjectKinds.Cargo));
        AddIfSet("ArtifactsPath", GetBuildFolder(ProjectKinds.DotNet));
        return variables;
    }

    private WorkspacePath? ReadFolder(string key)
    {
        var setting = node?[key];
        if (setting?.Text is null)
            return null;

        var folder = root.ResolveConfigPath(WorkspacePath.Root, setting.Text);
        var holdsWorkspace = folder.IsRoot || folder.Name is "..";
        if (holdsWorkspace)
        {
            throw setting.Location.CreateError(
                $"'{key}' must be a folder of its own, such as .{key}, and not one that holds the workspace."
            );
        }

        return folder;
    }
}
