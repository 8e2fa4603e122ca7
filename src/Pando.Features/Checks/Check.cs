using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Features.Checks;

/// <summary>
/// One thing that <c>pando check</c> runs, such as a project's linter or tests, with the config applied. Two checks are
/// equal only if they are the same object, so using one as a dictionary key does not compare all its members.
/// </summary>
/// <param name="Label">
/// Its name in reports, such as <c>app:linter</c>. A workspace-wide check has no project there.
/// </param>
/// <param name="Project">The project that it runs in.</param>
/// <param name="Definition">The built-in check, or the config's replacement for it.</param>
/// <param name="Settings">What the config says about it.</param>
internal sealed record Check(TaskId Label, Project Project, CheckDefinition Definition, TaskSettings? Settings)
{
    public string Name => Definition.Name;

    /// <summary>The task that it runs, if it has no action of its own.</summary>
    public ProjectTask? Task { get; init; }

    /// <summary>The projects that it checks: several if they share it, and none for a workspace-wide check.</summary>
    public IReadOnlyList<Project> CheckedProjects { get; init; } = Label.Project is null ? [] : [Project];

    /// <summary>Whether it is skipped because there is nothing to run, as when the project lacks the tool.</summary>
    public bool IsAbsent => Definition.WhyAbsent is not null;

    /// <summary>Where its output appears.</summary>
    public CheckSortKey SortKey { get; init; }

    /// <summary>
    /// Whether the name is the check's own, such as <c>formatter</c>, or a tool's, such as <c>prettier</c>.
    /// </summary>
    public bool IsNamed(string name) => name == Name || Definition.ToolNames.Contains(name);

    public bool Equals(Check? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Label.GetHashCode();

    public override string ToString() => Label.Text;
}
