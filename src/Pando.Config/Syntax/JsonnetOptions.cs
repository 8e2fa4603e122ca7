using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>What a Jsonnet program runs with.</summary>
/// <param name="Libraries">More folders to look for imports in.</param>
/// <param name="Blaze">
/// The value that a config file of the Blaze build tool reads as <c>std.extVar("blaze")</c>. Null for any other file.
/// </param>
internal sealed record JsonnetOptions(IReadOnlyList<string> Libraries, ConfigNode? Blaze);
