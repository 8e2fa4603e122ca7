using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>Creates the commands of one Go module.</summary>
internal sealed class GoTasks(Toolchain toolchain, GoModule module, GoModuleSources sources)
{
    private static readonly string NullDevice = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";

    /// <summary>Measures the module's own packages, and those of the local modules that it references.</summary>
    public static CoverageSetup SetUpCoverage(TaskAction test, string folder, List<PathReference> references)
    {
        var packages = references.Select(reference => $"{reference.Name}/...").Prepend("./...");
        return new CoverageSetup(test)
        {
            Arguments = [$"-coverprofile={Path.Join(folder, "go.out")}", $"-coverpkg={string.Join(',', packages)}"],
        };
    }

    public IEnumerable<TaskDefinition> DefineAll()
    {
        // With one main package and no -o, go build would leave a program among the sources.
        yield return new TaskDefinition("build", CreateGoAction("build", "-o", NullDevice, "./..."));
        yield return new TaskDefinition("format", CreateGoAction("fmt", "./..."));
        if (sources.HasPackages)
            yield return new TaskDefinition("test", CreateTestAction());
    }

    /// <summary>Creates a command that builds the module's programs into a folder.</summary>
    public ToolAction CreateBundleAction(string folder, ReleaseInfo? release)
    {
        List<string> arguments = ["build", "-trimpath"];

        // -X makes the linker set a program's string variable main.version or main.Version, if it has one.
        if (release is not null)
            arguments.Add($"-ldflags=-X main.version={release.Version} -X main.Version={release.Version}");

        return CreateGoAction([.. arguments, "-o", folder + Path.DirectorySeparatorChar, "./..."]);
    }

    public ToolAction CreateGoAction(params string[] arguments) => CreateToolAction(["go", .. arguments]);

    /// <summary>
    /// Creates an action for any program, such as <c>gofmt</c>. See <see cref="ToolAction.RunInProcess"/> for the
    /// second parameter.
    /// </summary>
    public ToolAction CreateToolAction(string[] argv, Func<Command, ActionContext, int>? runInProcess = null) =>
        new(toolchain, () => argv) { GetVariables = _ => GetVariables(), RunInProcess = runInProcess };

    /// <summary>
    /// Go's cache of test results misses an edit outside the module, and hides that a test reads the file.
    /// </summary>
    private ToolAction CreateTestAction() =>
        new(toolchain, () => ["go", "test", "./..."])
        {
            GetVariables = _ => GetVariables(),
            ObservedOption = "-count=1",
        };

    /// <summary>go refuses to work on a module under a go.work that does not use it.</summary>
    private EnvironmentVariable[] GetVariables() => module.IsLeftOutOfWorkspace ? [new("GOWORK", "off")] : [];
}
