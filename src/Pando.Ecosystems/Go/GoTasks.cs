using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>The commands of one module.</summary>
/// <param name="Toolchain">Go.</param>
/// <param name="LeavesWork">Whether it lies under a <c>go.work</c> that does not use it, where go would refuse to work on it.</param>
/// <param name="HasPackages">False for a module that only pins tools, where <c>go test</c> would fail for want of anything to test.</param>
internal sealed record GoTasks(Toolchain Toolchain, bool LeavesWork, Lazy<bool> HasPackages)
{
    private static readonly string NoFile = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";

    public IEnumerable<TaskDefinition> All()
    {
        // With one main package and no -o, go build would leave a program among the sources.
        yield return new("build", Go("build", "-o", NoFile, "./..."));
        yield return new("format", Go("fmt", "./..."));
        if (HasPackages.Value)
            yield return new("test", Go("test", "./..."));
    }

    /// <summary>The linker sets a string of either name where a program has one.</summary>
    public ToolAction Bundle(string folder, ReleaseInfo? release) =>
        Go([
            "build",
            "-trimpath",
            .. release is { Version: var version }
                ? [$"-ldflags=-X main.version={version} -X main.Version={version}"]
                : Array.Empty<string>(),
            "-o",
            folder + Path.DirectorySeparatorChar,
            "./...",
        ]);

    public ToolAction Go(params string[] arguments) => Tool(["go", .. arguments]);

    public ToolAction Tool(string[] words, Func<Command, ActionContext, int>? runInProcess = null) =>
        new(Toolchain, () => words)
        {
            Variables = _ => LeavesWork ? [("GOWORK", "off")] : [],
            RunInProcess = runInProcess,
        };
}
