using System.Reflection;
using Pando.Platform.Files;

namespace Pando.Platform;

/// <summary>Identifies the version and the exact build of the running program.</summary>
internal static class PandoBuild
{
    public static string Version =>
        typeof(PandoBuild).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>
    /// Differs between any two builds. Stored results that depend on pando's own code are discarded when it changes.
    /// </summary>
    public static string Id => field ??= ComputeId();

    /// <summary>
    /// One type from each assembly of the program, through which <see cref="Id"/> finds the assemblies. The entry point
    /// sets this before anything else.
    /// </summary>
    public static IReadOnlyList<Type> Layers { get; set; } = [typeof(PandoBuild)];

    /// <summary>The words that start this same program. The portable build runs under <c>dotnet</c>.</summary>
    public static string[] GetCommand()
    {
        var program = Environment.ProcessPath!;
        var isUnderDotNet = Path.GetFileNameWithoutExtension(program) == "dotnet";
        return isUnderDotNet ? [program, Environment.GetCommandLineArgs()[0]] : [program];
    }

    private static string ComputeId()
    {
        var modulesDigest = Digest.Compute(Layers.Select(layer => layer.Module.ModuleVersionId.ToString()));
        var executableSize = FileStamp.ReadTarget(Environment.ProcessPath ?? "").Size;
        return $"{modulesDigest} {executableSize}";
    }
}
