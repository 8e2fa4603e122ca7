using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>Where .NET's tools look for files, and what an evaluation says about them.</summary>
internal static class ImplicitFiles
{
    public static readonly string[] NuGetConfigs = ["nuget.config", "NuGet.config", "NuGet.Config"];
    private static readonly string[] OutputFolders =
    [
        "BaseOutputPath",
        "OutDir",
        "BaseIntermediateOutputPath",
        "IntermediateOutputPath",
        "MSBuildProjectExtensionsPath",
    ];

    public static string UserNuGetConfig =>
        OperatingSystem.IsWindows()
            ? Path.Join(Environment.GetEnvironmentVariable("APPDATA"), "NuGet", "NuGet.Config")
            : Path.Join(UserFolders.Home, ".nuget", "NuGet", "NuGet.Config");

    /// <summary>Each place for files of these names, from a file's folder up to the root of the file system.</summary>
    public static IEnumerable<string> Above(string file, params string[] names)
    {
        for (var folder = Path.GetDirectoryName(file); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            foreach (var name in names)
                yield return Path.Join(folder, name);
        }
    }

    public static bool IsUnder(string path, string folder) =>
        path.StartsWith(folder, StringComparison.Ordinal)
        && (path.Length == folder.Length || path[folder.Length] == Path.DirectorySeparatorChar);

    extension(Evaluation evaluation)
    {
        /// <summary>A property under the first target framework that sets it.</summary>
        public string? Property(string name) =>
            evaluation
                .Frameworks.Select(framework => framework.GetValueOrDefault(name))
                .FirstOrDefault(value => value is not null);

        /// <summary>Whether a property has this value under any target framework.</summary>
        public bool Has(string name, string value = "true") =>
            evaluation.Frameworks.Exists(framework =>
                value.Equals(framework.GetValueOrDefault(name), StringComparison.OrdinalIgnoreCase)
            );

        /// <summary>The full paths that a property names, under all target frameworks.</summary>
        public IEnumerable<string> Paths(string name) =>
            evaluation
                .Frameworks.Select(framework => framework.GetValueOrDefault(name))
                .OfType<string>()
                .Select(evaluation.FullPath)
                .Distinct();

        public string FullPath(string written) =>
            Path.TrimEndingDirectorySeparator(
                Path.GetFullPath(
                    written.Replace('\\', Path.DirectorySeparatorChar),
                    Path.GetDirectoryName(evaluation.Project)!
                )
            );

        /// <summary>Each place where NuGet would keep its lockfile.</summary>
        public IEnumerable<string> LockFiles =>
            evaluation
                .Paths("NuGetLockFilePath")
                .Concat(
                    new[]
                    {
                        "packages.lock.json",
                        $"packages.{Path.GetFileNameWithoutExtension(evaluation.Project)}.lock.json",
                    }.Select(evaluation.FullPath)
                );

        /// <summary>The folders that only builds fill. An output path that holds the project itself is not one of them.</summary>
        public IEnumerable<string> ScratchFolders =>
            OutputFolders
                .SelectMany(evaluation.Paths)
                .Concat(evaluation.Frameworks.Count > 0 ? [] : [evaluation.FullPath("bin"), evaluation.FullPath("obj")])
                .Distinct()
                .Where(folder => !IsUnder(evaluation.Project, folder));
    }
}
