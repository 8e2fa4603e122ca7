using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>
/// Creates the commands of one project. They run through its manager, uv or Poetry, if it uses one that is installed,
/// and otherwise with Python itself. A tool here is a package that a command needs, such as <c>pytest</c>.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="programs">What is installed.</param>
/// <param name="project">The project.</param>
/// <param name="workspace">The root of its uv workspace, if it is in one.</param>
/// <param name="findImportRoots">Gives the folders that it, and its path dependencies, are imported from.</param>
internal sealed class PythonEnvironment(
    Checkout checkout,
    PythonPrograms programs,
    PyProject project,
    PyProject? workspace,
    Func<IEnumerable<WorkspacePath>> findImportRoots
)
{
    private static readonly string VenvPrograms = OperatingSystem.IsWindows() ? ".venv/Scripts" : ".venv/bin";

    public PyProject Project => project;

    public PyProject? Workspace => workspace;

    public Toolchain Toolchain => programs.Toolchain;

    private UvEnvironment Uv => field ??= new UvEnvironment(project, workspace);

    /// <summary>The folder that has its <c>uv.lock</c> and <c>.venv</c>.</summary>
    private WorkspacePath RootFolder => (workspace ?? project).Folder;

    private WorkspacePath UvLockfile => RootFolder.Child("uv.lock");

    /// <summary>Whether the project, or its workspace, requires or configures a tool.</summary>
    public bool Uses(string tool) => project.Uses(tool) || (workspace is not null && workspace.Uses(tool));

    public bool HasFile(string name) => File.Exists(checkout.Root.ToAbsolute(project.Folder.Child(name)));

    /// <summary>
    /// Whether a lockfile decides the versions of the project's packages, and of these tools, when a command runs. That
    /// holds only with uv. Poetry runs whatever was last installed.
    /// </summary>
    public bool IsPinned(string[] tools) =>
        FindManager() == PythonManager.Uv && File.Exists(checkout.Root.ToAbsolute(UvLockfile)) && Uv.Installs(tools);

    /// <summary>Creates a command whose program is one that a package installs, such as <c>ruff</c>.</summary>
    public ToolAction CreateToolAction(params string[] argv) => CreateAction(() => [argv[0]], () => argv);

    /// <summary>Creates an action that runs a command through the project's manager, if it has one.</summary>
    /// <param name="getTools">Names the packages that the command needs.</param>
    /// <param name="getArgv">Gives the command, without the manager.</param>
    public ToolAction CreateAction(Func<string[]> getTools, Func<string[]> getArgv) =>
        new(Toolchain, () => PrependManager(getTools(), getArgv()))
        {
            GetVariables = GetVariables,
            GetSteps = command => GetSteps(getTools(), command),
        };

    /// <summary>Turns a module and its arguments into <c>python -m ...</c>.</summary>
    public string[] PrependPython(string[] moduleAndArguments)
    {
        // A manager runs the command in a virtual environment, which always has a "python".
        var python = FindManager() == PythonManager.None ? programs.Python : "python";
        return [python, "-m", .. moduleAndArguments];
    }

    /// <summary>Puts <c>uv run</c> or <c>poetry run</c> before a command that needs these tools.</summary>
    public string[] PrependManager(string[] tools, string[] argv) =>
        FindManager() switch
        {
            PythonManager.Uv => [.. Uv.GetRunPrefix(tools), .. argv],
            PythonManager.Poetry => ["poetry", "run", .. argv],
            _ => argv,
        };

    /// <summary>The command, after any that must install its tools first.</summary>
    public Command[] GetSteps(string[] tools, Command command) =>
        FindManager() == PythonManager.Uv ? Uv.GetSteps(tools, command) : [command];

    public string[] GetBuildCommand() =>
        FindManager() switch
        {
            PythonManager.Uv => ["uv", "build"],
            PythonManager.Poetry => ["poetry", "build"],
            _ => GetWheelCommand("dist"),
        };

    public string[] GetWheelCommand(string folder) =>
        FindManager() switch
        {
            PythonManager.Uv => ["uv", "build", "--wheel", "--out-dir", folder],
            PythonManager.Poetry => ["poetry", "build", "--format", "wheel", "--output", folder],
            _ => [programs.Python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, "."],
        };

    /// <summary>The environment variables that each of its commands gets.</summary>
    public IEnumerable<EnvironmentVariable> GetVariables(TaskCall call)
    {
        var manager = FindManager();
        if (manager == PythonManager.Uv && MustKeepLockfile(call))
            return [new("UV_LOCKED", "1")];
        if (manager != PythonManager.None)
            return [];

        // With no manager to install them, the project and its path dependencies are imported from where they lie.
        WorkspacePath[] venvFolders = [project.Folder.Child(VenvPrograms), RootFolder.Child(VenvPrograms)];
        return
        [
            new("PYTHONPATH", PrependFolders(findImportRoots(), call.GetVariable("PYTHONPATH"))),
            new("PATH", PrependFolders(venvFolders, call.GetVariable("PATH"))),
        ];
    }

    private PythonManager FindManager()
    {
        if (programs.HasUv && (workspace is not null || project.Tool?["uv"] is not null || HasFile("uv.lock")))
            return PythonManager.Uv;
        if (programs.HasPoetry && (project.Tool?["poetry"] is not null || HasFile("poetry.lock")))
            return PythonManager.Poetry;

        return PythonManager.None;
    }

    /// <summary>
    /// Whether to set UV_LOCKED, which makes uv fail instead of updating a tracked lockfile. It is not set with
    /// UV_FROZEN, since uv refuses the two together, and UV_FROZEN keeps the lockfile as it is anyway.
    /// </summary>
    private bool MustKeepLockfile(TaskCall call) =>
        call.KeepsLockfiles
        && !UvEnvironment.IsEnabled(call.GetVariable("UV_FROZEN"))
        && checkout.Sources.Listing.IsTracked(UvLockfile);

    /// <summary>Puts those of the folders that exist in front of a search path.</summary>
    private string PrependFolders(IEnumerable<WorkspacePath> folders, string? searchPath)
    {
        var entries = folders.Select(checkout.Root.ToAbsolute).Where(Directory.Exists).ToList();
        if (!string.IsNullOrEmpty(searchPath))
            entries.Add(searchPath);

        return string.Join(Path.PathSeparator, entries);
    }
}
