using System.Reflection;
using Pando.Platform.Files;

namespace Pando.Platform;

/// <summary>Which pando this is.</summary>
internal static class PandoBuild
{
    public static string Version => typeof(PandoBuild).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>Differs between any two builds. State that holds the answers of pando's own code is dropped when it changes.</summary>
    public static string Build { get; } = $"{typeof(PandoBuild).Module.ModuleVersionId} {FileStamp.Following(Environment.ProcessPath ?? "").Size}";
}
