using System.Reflection;
using Pando.Platform.Files;

namespace Pando.Platform;

/// <summary>Which pando this is.</summary>
internal static class PandoBuild
{
    public static string Version =>
        typeof(PandoBuild).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>Differs between any two builds. State that holds the answers of pando's own code is dropped when it changes.</summary>
    public static string Build => field ??= Identify();

    /// <summary>A type of each assembly that makes up the program. The entry point sets it first of all.</summary>
    public static IReadOnlyList<Type> Layers { get; set; } = [typeof(PandoBuild)];

    private static string Identify()
    {
        var modules = Digest.Of(Layers.Select(layer => layer.Module.ModuleVersionId.ToString()));
        return $"{modules} {FileStamp.Following(Environment.ProcessPath ?? "").Size}";
    }
}
