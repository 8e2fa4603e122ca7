using Pando.Config;
using Pando.Ecosystems;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando;

/// <summary>The assemblies that make up pando.</summary>
internal static class Layers
{
    /// <summary>One type of each, from the lowest layer to the highest.</summary>
    public static readonly Type[] All =
    [
        typeof(Checkout),
        typeof(TaskDefinition),
        typeof(ConfigFiles),
        typeof(EcosystemRegistry),
        typeof(Workspace),
        typeof(RuleSet),
        typeof(Layers),
    ];
}
