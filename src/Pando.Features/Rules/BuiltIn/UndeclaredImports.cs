using Pando.Config;
using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class UndeclaredImports(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "undeclared-imports",
        "Each project that JavaScript or TypeScript imports is a declared dependency.",
        new(new KeyShape("except", new ListShape(ConfigSchema.Name))),
        context => new UndeclaredImports(context)
    );

    protected override IEnumerable<Finding> Judge(Project project) =>
        from import in (Workspace.ImportsOf(project)?.Imports ?? []).DistinctBy(import => (import.File, import.Target))
        let other = import.Target
        where !Declares(project, other) && !(Options["except"]?.Texts ?? []).Any(pattern => Names(pattern, other))
        let message = $"it imports {other}{(import.Specifier == other.Name ? "" : $" (as '{import.Specifier}')")}, which {(AreBothPackages(project, other) ? "its manifest" : "its dependsOn")} does not declare"
        select Violation(project, $"{other} in {import.File}", message, new(import.File, import.Line)) with
        {
            Edge = other,
        };

    private static bool AreBothPackages(Project project, Project other) =>
        project.Kind == "node" && other.Kind == "node";

    /// <summary>The config speaks only for an edge that no manifest could.</summary>
    private bool Declares(Project project, Project other) =>
        AreBothPackages(project, other)
            ? project.Discovered.References.Contains(other.Manifest!.Value)
            : project.Settings.DependsOn.Any(name => Workspace.Named(name.Text!).Contains(other));
}
