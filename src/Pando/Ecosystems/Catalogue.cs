using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.Node;

namespace Pando.Ecosystems;

/// <summary>The ecosystems that pando knows.</summary>
internal static class Catalogue
{
    /// <summary>The kind of a declared project that has no manifest.</summary>
    public const string Custom = "custom";

    public static IEcosystem[] Create(EcosystemContext context) =>
    [
        new DotNetEcosystem(context),
        new NodeEcosystem(context),
    ];
}
