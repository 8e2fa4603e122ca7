using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules;

/// <summary>Something that the projects of a workspace must satisfy.</summary>
internal abstract class Rule
{
    /// <summary>The projects that must be built before the rule can be evaluated for the given ones.</summary>
    public virtual IEnumerable<Project> GetProjectsToBuild(IEnumerable<Project> projects) => [];

    /// <summary>Does the work that must come before any rule or task runs, such as validating options.</summary>
    /// <exception cref="UsageException">The options are wrong.</exception>
    public virtual void Prepare(CancellationToken cancellation) { }

    /// <summary>Judges the projects. Call <see cref="Prepare"/> first.</summary>
    /// <param name="projects">The projects to report on.</param>
    /// <param name="failedBuilds">The projects that had to be built first, and did not build.</param>
    /// <param name="cancellation">Stops the process of a custom rule.</param>
    public abstract IEnumerable<Finding> Evaluate(
        IReadOnlyList<Project> projects,
        IReadOnlySet<Project> failedBuilds,
        CancellationToken cancellation
    );
}
