using Pando.Ecosystems.Cargo;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.Go;
using Pando.Ecosystems.Mix;
using Pando.Ecosystems.Node;
using Pando.Ecosystems.Python;
using Pando.Model.Projects;

namespace Pando.Ecosystems;

/// <summary>The ecosystems that pando knows.</summary>
internal static class EcosystemRegistry
{
    public static Ecosystem[] Create(EcosystemContext context) =>
        [
            new DotNetEcosystem(context),
            new NodeEcosystem(context),
            new MixEcosystem(context),
            new CargoEcosystem(context),
            new GoEcosystem(context),
            new PythonEcosystem(context),
        ];
}
