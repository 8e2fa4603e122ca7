using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>A check as an ecosystem offers it to one project.</summary>
/// <param name="Name">One of <see cref="CheckNames.BuiltIn"/>, or the name of a tool that fits none of those.</param>
/// <param name="Tools">Its other names.</param>
internal sealed record CheckDefinition(string Name, params string[] Tools)
{
    /// <summary>The project's task that it runs. It is skipped where there is none, unless it has an <see cref="Action"/> to fall back on.</summary>
    public string? Task { get; init; }

    /// <summary>What to say where it has no such task, if there are better words.</summary>
    public string? WhyNoTask { get; init; }

    public TaskAction? Action { get; init; }

    public TaskAction? Fix { get; init; }

    public TaskAction? Retry { get; init; }

    /// <summary>Why the project does not use its tool.</summary>
    public string? Absent { get; init; }

    /// <summary>Whether it has no point unless the project compiles.</summary>
    public bool NeedsCompiler { get; init; } = Name is CheckNames.Tests or CheckNames.Types or CheckNames.Docs;

    /// <summary>Whether pando knows all that it reads, and nothing needs what it writes.</summary>
    public bool IsCached { get; init; } = Name is not CheckNames.Audit;

    public IReadOnlyList<TaskDependency> DependsOn { get; init; } = [];

    /// <summary>What it reads beside the project's inputs.</summary>
    public IReadOnlyList<FileGroup> AlsoReads { get; init; } = [];

    /// <summary>The folder where it runs once for all the projects that name the same.</summary>
    public WorkspacePath? SharedAt { get; init; }

    /// <summary>Whether it is for the files of <see cref="SharedAt"/> that are in no project, beside each project's check of the same name.</summary>
    public bool IsForRoot { get; init; }

    public LogClassifier Classifier { get; init; } = LogClassifier.ByExitCode;

    public CheckDefinition SkippedUnless(bool isUsed, string reason) =>
        isUsed || Absent is not null ? this : this with { Absent = reason };
}
