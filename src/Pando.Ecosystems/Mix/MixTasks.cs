using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>The commands of one project.</summary>
/// <param name="toolchain">Elixir.</param>
/// <param name="project">The project.</param>
/// <param name="variables">Those that its manifest and its configuration read.</param>
/// <param name="guard">Refuses a dependency folder that cannot be shared.</param>
internal sealed class MixTasks(
    Toolchain toolchain,
    MixProject project,
    Func<IReadOnlyList<string>> variables,
    Action guard
)
{
    public MixFile File => project.File;

    /// <summary>Before Elixir 1.18, Mix takes no lock on either folder. A package that has its own build tool compiles where it lies.</summary>
    public ResourceClaim[] Claims =>
        field ??= [
            new($"folder {project.BuildFolder}"),
            new($"folder {project.DependencyFolder}", project.Required.Count == 0 ? "unused" : null),
        ];

    public ToolAction Mix(string task, params string[] options) => Mix(task, options, runInProcess: null);

    public ToolAction Mix(string task, string[] options, Func<Command, ActionContext, int>? runInProcess) =>
        new(toolchain, () => ["mix", task, .. options])
        {
            RunInProcess = runInProcess,
            Claims =
                task.StartsWith("deps.", StringComparison.Ordinal) ? [.. Claims, new($"file {project.File.Lockfile}")]
                : task == "format" && project.Required.Count == 0 && !project.File.Aliases.Contains(task) ? []
                : Claims,
            Reads = variables,

            // These two are how a disagreement is mended.
            Guard = task is "deps.update" or "deps.unlock" ? null : guard,
        };
}
