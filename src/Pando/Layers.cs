using Pando.Config;
using Pando.Ecosystems;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando;

/// <summary>
/// The assemblies that make up pando. Their module ids identify a build of pando, so that stored results which depend
/// on its code are discarded when any of them changes.
/// </summary>
internal static class Layers
{
    /// <summary>One type from each assembly, from the lowest layer to the highest. Any type would do.</summary>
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
