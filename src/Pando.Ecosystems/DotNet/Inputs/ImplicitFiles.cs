using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>Where .NET's tools look for the files that no project names, such as <c>nuget.config</c>.</summary>
internal static class ImplicitFiles
{
    /// <summary>The spellings that NuGet tries on a case-sensitive file system.</summary>
    public static readonly string[] NuGetConfigNames = ["nuget.config", "NuGet.config", "NuGet.Config"];

    public static string UserNuGetConfig =>
        OperatingSystem.IsWindows()
            ? Path.Join(Environment.GetEnvironmentVariable("APPDATA"), "NuGet", "NuGet.Config")
            : Path.Join(UserFolders.Home, ".nuget", "NuGet", "NuGet.Config");

    /// <summary>The configs that NuGet reads on Windows beside the user's, such as those of Visual Studio.</summary>
    /// <param name="getVariable">Gives the value of an environment variable, or null.</param>
    public static IEnumerable<string> FindWindowsNuGetConfigs(Func<string, string?> getVariable)
    {
        string?[] baseFolders =
        [
            getVariable("APPDATA"),
            getVariable("ProgramFiles(x86)") ?? getVariable("ProgramFiles"),
        ];
        return baseFolders
            .OfType<string>()
            .Select(folder => Path.Join(folder, "NuGet", "Config"))
            .SelectMany(folder => Disk.List(folder).Select(entry => Path.Join(folder, entry.Name)))
            .Where(file => file.EndsWith(".config", StringComparison.OrdinalIgnoreCase))
            .Order(StringComparer.Ordinal);
    }

    /// <summary>
    /// The path that each name would have in the file's folder, and in each folder above it up to the root of the file
    /// system. The paths need not exist.
    /// </summary>
    public static IEnumerable<string> GetPathsAbove(string file, params string[] names)
    {
        for (var folder = Path.GetDirectoryName(file); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            foreach (var name in names)
                yield return Path.Join(folder, name);
        }
    }
}
