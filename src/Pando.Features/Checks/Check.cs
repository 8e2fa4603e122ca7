using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Features.Checks;

/// <summary>One check of one project, or of the workspace, with the config applied.</summary>
/// <param name="Label">What it is reported as.</param>
/// <param name="Project">The project that it runs in.</param>
/// <param name="Definition">What the ecosystem offers, or what stands in its place.</param>
/// <param name="Settings">What the config says of it.</param>
internal sealed record Check(TaskId Label, Project Project, CheckDefinition Definition, TaskSettings? Settings)
{
    public string Name => Definition.Name;

    /// <summary>The task that it runs, if it has no action of its own.</summary>
    public ProjectTask? Task { get; init; }

    /// <summary>The projects that it is for. A check of the whole workspace has none.</summary>
    public IReadOnlyList<Project> Users { get; init; } = Label.Project is null ? [] : [Project];

    public bool IsAbsent => Definition.Absent is not null;

    /// <summary>Where its output appears. The user's own checks follow the built-in ones of the same order.</summary>
    public (int Order, int Position) Place { get; init; }

    public bool GoesBy(string name) => name == Name || Definition.Tools.Contains(name);

    public bool Equals(Check? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => Label.GetHashCode();

    public override string ToString() => Label.Text;
}
