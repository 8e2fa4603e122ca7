using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>What a Jsonnet program runs with.</summary>
/// <param name="Libraries">More folders to look for imports in.</param>
/// <param name="Blaze">The value of the external variable <c>blaze</c>. Null outside a Blaze workspace.</param>
internal sealed record JsonnetOptions(IReadOnlyList<string> Libraries, ConfigNode? Blaze);
