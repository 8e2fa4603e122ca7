using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>
/// A built-in check of one project, such as its formatter or its linter, before the config is applied.
/// <c>pando check</c> runs it, either through one of the project's tasks or through an action of its own.
/// </summary>
/// <param name="Name">One of <see cref="CheckNames.BuiltIn"/>, or the name of a tool that fits none of those.</param>
/// <param name="ToolNames">The names of its tools, by which it can be selected too.</param>
internal sealed record CheckDefinition(string Name, params string[] ToolNames)
{
    /// <summary>
    /// The project's task that the check runs. If there is no such task, the check runs <see cref="Action"/>, or is
    /// skipped if that is null.
    /// </summary>
    public string? TaskName { get; init; }

    /// <summary>Replaces the usual message for a project that has no such task.</summary>
    public string? WhyNoTask { get; init; }

    public TaskAction? Action { get; init; }

    /// <summary>What <c>--fix</c> runs.</summary>
    public TaskAction? FixAction { get; init; }

    /// <summary>What <c>--failed</c> runs.</summary>
    public TaskAction? RetryAction { get; init; }

    /// <summary>Why it does not apply, such as that the project does not use its tool. Null if it applies.</summary>
    public string? WhyAbsent { get; init; }

    /// <summary>Whether it is pointless unless the project compiles.</summary>
    public bool NeedsCompiler { get; init; } = Name is CheckNames.Tests or CheckNames.Types or CheckNames.Docs;

    /// <summary>Whether it can be cached: pando knows all that it reads, and nothing needs what it writes.</summary>
    public bool IsCached { get; init; } = Name is not CheckNames.Audit;

    public IReadOnlyList<TaskDependency> DependsOn { get; init; } = [];

    /// <summary>What it reads in addition to the project's inputs.</summary>
    public IReadOnlyList<FileGroup> ExtraInputs { get; init; } = [];

    /// <summary>If set, it runs once in this folder for all the projects that give the same folder.</summary>
    public WorkspacePath? SharedFolder { get; init; }

    /// <summary>
    /// Whether it covers only the files in <see cref="SharedFolder"/> that belong to no project. Each project then has
    /// its own check of the same name too.
    /// </summary>
    public bool CoversUnownedFiles { get; init; }

    public LogClassifier Classifier { get; init; } = LogClassifier.ByExitCode;

    /// <summary>
    /// Returns the check unchanged if <paramref name="isUsed"/> is true, or if it is already skipped. Otherwise returns
    /// a copy that is skipped for the given reason.
    /// </summary>
    public CheckDefinition SkipUnless(bool isUsed, string reason)
    {
        if (isUsed || WhyAbsent is not null)
            return this;

        return this with
        {
            WhyAbsent = reason,
        };
    }
}
