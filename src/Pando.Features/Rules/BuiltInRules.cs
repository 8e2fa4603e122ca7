using Pando.Features.Rules.BuiltIn;

namespace Pando.Features.Rules;

/// <summary>The list of built-in rules. A new one is added to <see cref="All"/>.</summary>
internal static class BuiltInRules
{
    /// <summary>The rules that run even if the config does not list them.</summary>
    public static readonly RuleKind[] Defaults = [NoCycles.Kind, WorkspaceReferences.Kind];

    public static readonly RuleKind[] All =
    [
        .. Defaults,
        Boundaries.Kind,
        Layers.Kind,
        AllowedTags.Kind,
        RequiredTagScope.Kind,
        RequiredDependencies.Kind,
        ForbiddenDependencies.Kind,
        DependencyVersions.Kind,
        Property.Kind,
        UnusedDependencies.Kind,
        UndeclaredImports.Kind,
    ];

    /// <summary>Finds a rule by its name, in any letter case.</summary>
    public static RuleKind? Find(string? name) =>
        Array.Find(All, kind => kind.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
