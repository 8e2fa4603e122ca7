using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Reports a dependency on a project that is never used. For a compiled project the evidence is its built code, and for
/// a Node package it is the sources.
/// </summary>
internal sealed class UnusedDependencies(RuleContext context) : ProjectRule(context)
{
    private const string CompiledCaveat =
        "Code that is only loaded at run time, or content that is only copied, would not show.";
    private const string NodeCaveat =
        "An import by a computed name, or a tool that finds it by convention, would not show.";

    public static readonly RuleKind Kind = new(
        "unused-dependencies",
        "Each dependency on a project is used.",
        new RecordShape(new KeyShape("except", new ListShape(ConfigSchema.Name))),
        context => new UnusedDependencies(context)
    );

    /// <summary>A dependent may rely on a project's reference, so the dependents must be built too.</summary>
    public override IEnumerable<Project> GetProjectsToBuild(IEnumerable<Project> projects)
    {
        var withReferences = projects.Where(project => IsCompiled(project) && project.Discovered.References.Count > 0);
        return Graphs.FindReachable(withReferences, project => project.Dependents.Where(IsCompiled));
    }

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        if (project.Discovered.References.Count == 0)
            return [];
        if (IsCompiled(project))
            return EvaluateCompiled(project);
        if (project.Kind == ProjectKinds.Node)
            return Report(project, UnusedNodeReferences.Find(Workspace, project), NodeCaveat);

        return [CreateSkip(project, $"pando does not read the code of {project.Kind} projects")];
    }

    /// <summary>Whether pando can read the project's built code to see which references it uses.</summary>
    private static bool IsCompiled(Project project) => project.Discovered.FindUnusedReferences is not null;

    private IEnumerable<Finding> EvaluateCompiled(Project project)
    {
        if (Workspace.Checkout.Sparse.IsSparse)
            return [CreateSkip(project, "an absent project may rely on its references")];

        var findUnusedReferences = project.Discovered.FindUnusedReferences!;
        var failedBuild = GetProjectsToBuild([project]).FirstOrDefault(FailedBuilds.Contains);

        // A dependent's failed build matters only if the project has a reference that it does not use itself.
        if (failedBuild is not null && (failedBuild == project || findUnusedReferences().Any()))
        {
            var culprit = failedBuild == project ? "it" : failedBuild.Name;
            var message = $"{culprit} does not build, so its use of each reference is unknown";
            return [CreateEvaluationError(project, message)];
        }

        return Report(project, [.. findUnusedReferences()], CompiledCaveat);
    }

    private IEnumerable<Finding> Report(Project project, List<UnusedReference> unusedReferences, string caveat)
    {
        // An item with no manifest says why the project's use of its references cannot be determined.
        if (unusedReferences.Find(reference => reference.Manifest is null) is { } undetermined)
        {
            yield return CreateSkip(project, undetermined.Reason);
            yield break;
        }

        foreach (var reference in unusedReferences)
        {
            foreach (var dependency in project.Dependencies)
            {
                if (dependency.Manifest != reference.Manifest || IsExempt(dependency))
                    continue;

                var message = $"unused, since {reference.Reason}. {caveat}";
                yield return CreatePathViolation([project, dependency], subject: dependency.Name, message);
            }
        }
    }
}
