using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Tells the repository's project files from those of the SDK and of packages, and finds the names that each reads.</summary>
internal sealed partial class ProjectFiles(string sdk)
{
    private readonly ConcurrentDictionary<string, string[]> _names = new();
    private readonly ConcurrentDictionary<string, bool> _sdkFiles = new();
    private readonly ConcurrentDictionary<string, string[]> _packageNames = new();
    private readonly ConcurrentDictionary<string, bool> _adapters = new();
    private readonly string _installation = AsFolder(Path.Join(sdk, "..", ".."));
    private ImmutableHashSet<string> _packageFolders = [AsFolder(DefaultPackageFolder())];

    /// <summary>Whether the path lies in the .NET installation or in a package.</summary>
    public bool IsForeign(string path) => IsIn(_installation, path) || IsInPackage(path);

    public bool IsInPackage(string path) => _packageFolders.Any(folder => IsIn(folder, path));

    /// <summary>A restored project says where its packages are, which a NuGet config may have changed.</summary>
    public void AddPackageFolders(Project project)
    {
        foreach (var written in Paths.Split(project.GetPropertyValue("NuGetPackageFolders")))
        {
            var folder = AsFolder(written);
            if (!IsIn(folder, project.FullPath))
                ImmutableInterlocked.Update(ref _packageFolders, folders => folders.Add(folder));
        }
    }

    public void NoteSdkFile(string file) => _sdkFiles.TryAdd(file, true);

    /// <summary>The properties that a package's file reads.</summary>
    public string[] NamesInPackage(string file) =>
        _packageNames.GetOrAdd(file, _ => [.. Properties(File.ReadAllText(file)).Distinct()]);

    /// <summary>Whether a package's file copies an adapter for VSTest, as an item or in a target.</summary>
    public bool NamesTestAdapter(string file) =>
        _adapters.GetOrAdd(file, _ =>
            File.ReadAllText(file).Contains(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>The properties that a file reads, and the variables that its functions and commands do.</summary>
    public string[] NamesIn(string file) => _names.GetOrAdd(file, _ =>
        {
            var text = File.ReadAllText(file);
            string[] items = text.Contains("@(PackageVersion", StringComparison.OrdinalIgnoreCase)
                ? [Evaluation.CentralVersions]
                : [];
            return
            [
                .. Properties(text)
                    .Concat(Variable().Matches(text).Select(match => match.Groups["name"].Value))
                    .Concat(items)
                    .Distinct(),
            ];
        });

    public string[] SdkNames() =>
        [
            .. _sdkFiles
                .Keys.SelectMany(file => Properties(File.ReadAllText(file)))
                .Distinct(StringComparer.OrdinalIgnoreCase),
        ];

    private static string DefaultPackageFolder()
    {
        if (Environment.GetEnvironmentVariable("NUGET_PACKAGES") is { Length: > 0 } packages)
            return packages;

        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Join(home, ".nuget", "packages");
    }

    private static string AsFolder(string path) =>
        Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)) + Path.DirectorySeparatorChar;

    private static bool IsIn(string folder, string path) =>
        path.StartsWith(folder, StringComparison.Ordinal) || folder.AsSpan(0, folder.Length - 1).SequenceEqual(path);

    private static List<string> Properties(string text)
    {
        var names = new List<string>();
        for (
            var at = text.IndexOf("$(", StringComparison.Ordinal);
            at >= 0;
            at = text.IndexOf("$(", at, StringComparison.Ordinal)
        )
        {
            var start = at += 2;
            while (at < text.Length && (char.IsLetterOrDigit(text[at]) || text[at] is '_' or '-'))
                at++;
            if (at > start)
                names.Add(text[start..at]);
        }

        return names;
    }

    [GeneratedRegex(
        """GetEnvironmentVariable\(\s*(?:['"`]|&quot;|&apos;)?(?<name>\w+)|\$(?:env:|\{)?(?<name>[A-Za-z_]\w*)|%(?<name>[A-Za-z_]\w*)%|(?<name>PANDO_\w+)"""
    )]
    private static partial Regex Variable();
}
