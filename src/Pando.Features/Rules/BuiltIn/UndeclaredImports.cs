using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Reports JavaScript or TypeScript that imports a project which is not a declared dependency.</summary>
internal sealed class UndeclaredImports(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "undeclared-imports",
        "Each project that JavaScript or TypeScript imports is a declared dependency.",
        new RecordShape(new KeyShape("except", new ListShape(ConfigSchema.Name))),
        context => new UndeclaredImports(context)
    );

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        var imports = Workspace.GetImports(project)?.Imports ?? [];
        return imports
            .DistinctBy(import => (import.File, import.Target))
            .Where(import => !IsDeclared(project, import.Target) && !IsExempt(import.Target))
            .Select(import => CreateImportViolation(project, import));
    }

    private static bool AreBothNodePackages(Project project, Project target) =>
        project.Kind == ProjectKinds.Node && target.Kind == ProjectKinds.Node;

    private static Finding CreateImportViolation(Project project, Import import)
    {
        var target = import.Target;
        var spelling = import.Specifier == target.Name ? "" : $" (as '{import.Specifier}')";
        var declarer = AreBothNodePackages(project, target) ? "its manifest" : "its dependsOn";
        var message = $"it imports {target}{spelling}, which {declarer} does not declare";

        var location = new FileLocation(import.File, import.Line);
        var violation = CreateViolation(project, subject: $"{target} in {import.File}", message, location);
        return violation with { OffendingDependency = target };
    }

    /// <summary><c>dependsOn</c> in the config counts only for a dependency that no manifest can declare.</summary>
    private bool IsDeclared(Project project, Project target)
    {
        if (AreBothNodePackages(project, target))
            return project.Discovered.References.Contains(target.Manifest!.Value);

        return project.Settings.DependsOn.Any(name => Workspace.FindByNameOrPath(name.Text!).Contains(target));
    }
}
