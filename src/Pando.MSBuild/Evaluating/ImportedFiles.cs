using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// What is known of the files that projects import: whether each belongs to the SDK, a package or the repository,
/// and the names of the properties that it reads. All the evaluations of one request share it.
/// </summary>
internal sealed partial class ImportedFiles(string sdkFolder)
{
    private const string PropertyStart = "$(";

    private readonly ConcurrentDictionary<string, string[]> _namesByRepositoryFile = new();
    private readonly ConcurrentDictionary<string, string[]> _namesByPackageFile = new();
    private readonly ConcurrentDictionary<string, bool> _mentionsAdapter = new();

    /// <summary>A set that several threads add to. Its values mean nothing.</summary>
    private readonly ConcurrentDictionary<string, bool> _sdkFiles = new();

    /// <summary>The .NET installation, two levels above <c>sdk/8.0.100</c>. All of it counts as the SDK.</summary>
    private readonly string _dotNetRoot = NormalizeFolder(Path.Join(sdkFolder, "..", ".."));
    private ImmutableHashSet<string> _packageFolders = [NormalizeFolder(GetDefaultPackageFolder())];

    public bool IsInSdkOrPackage(string path) => IsInFolder(path, _dotNetRoot) || IsInPackage(path);

    public bool IsInPackage(string path) => _packageFolders.Any(folder => IsInFolder(path, folder));

    /// <summary>
    /// Learns the package folders of a restored project, which a NuGet config may have changed. A folder that contains
    /// the project itself is ignored, or the repository's files would count as a package's.
    /// </summary>
    public void AddPackageFolders(Project project)
    {
        foreach (var folder in Paths.Split(project.GetPropertyValue("NuGetPackageFolders")).Select(NormalizeFolder))
        {
            if (!IsInFolder(project.FullPath, folder))
                ImmutableInterlocked.Update(ref _packageFolders, folders => folders.Add(folder));
        }
    }

    /// <summary>Notes an imported file of the SDK, for <see cref="FindNamesReadBySdk"/>.</summary>
    public void AddSdkFile(string file) => _sdkFiles.TryAdd(file, true);

    /// <summary>The properties that the file reads, and the environment variables that its commands do.</summary>
    public string[] GetNamesReadByRepositoryFile(string file) => _namesByRepositoryFile.GetOrAdd(file, FindAllNames);

    /// <summary>Only the properties that the file reads, and no environment variables of its commands.</summary>
    public string[] GetNamesReadByPackageFile(string file) =>
        _namesByPackageFile.GetOrAdd(file, _ => [.. FindPropertyNames(File.ReadAllText(file)).Distinct()]);

    /// <summary>The properties that any of the SDK's files read, of those that were imported so far.</summary>
    public string[] FindNamesReadBySdk()
    {
        var names = _sdkFiles.Keys.Select(File.ReadAllText).SelectMany(FindPropertyNames);
        return [.. names.Distinct(StringComparer.OrdinalIgnoreCase)];
    }

    /// <summary>Whether a package's file copies an adapter for VSTest, as an item or in a target.</summary>
    public bool MentionsTestAdapter(string file) =>
        _mentionsAdapter.GetOrAdd(file, _ =>
            File.ReadAllText(file).Contains(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase)
        );

    private static string GetDefaultPackageFolder()
    {
        var configured = Environment.GetEnvironmentVariable("NUGET_PACKAGES");
        if (!string.IsNullOrEmpty(configured))
            return configured;

        var home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.DoNotVerify
        );
        return Path.Join(home, ".nuget", "packages");
    }

    /// <summary>The full path, with one separator at its end.</summary>
    private static string NormalizeFolder(string path) =>
        Path.GetFullPath(path).TrimEnd(Path.DirectorySeparatorChar) + Path.DirectorySeparatorChar;

    private static bool IsInFolder(string path, string folder)
    {
        var isFolderItself = folder.AsSpan(0, folder.Length - 1).Equals(path, WorkerPaths.Comparison);
        return isFolderItself || path.StartsWith(folder, WorkerPaths.Comparison);
    }

    private static string[] FindAllNames(string file)
    {
        var text = File.ReadAllText(file);
        var names = FindPropertyNames(text);
        names.AddRange(EnvironmentVariable().Matches(text).Select(match => match.Groups["name"].Value));
        if (OperatingSystem.IsWindows())
            names.AddRange(WindowsCommands.FindVariableNames(text));

        // The list of central package versions is an item and not a property, so a made-up name stands for it.
        if (text.Contains("@(PackageVersion", StringComparison.OrdinalIgnoreCase))
            names.Add(Evaluation.CentralVersions);
        return [.. names.Distinct()];
    }

    /// <summary>Finds <c>Name</c> in each <c>$(Name)</c> and <c>$(Name.Trim())</c> of the text.</summary>
    private static List<string> FindPropertyNames(string text)
    {
        var names = new List<string>();
        var reference = text.IndexOf(PropertyStart, StringComparison.Ordinal);
        while (reference >= 0)
        {
            var start = reference + PropertyStart.Length;
            var end = start;
            while (end < text.Length && (char.IsLetterOrDigit(text[end]) || text[end] is '_' or '-'))
                end++;

            if (end > start)
                names.Add(text[start..end]);
            reference = text.IndexOf(PropertyStart, end, StringComparison.Ordinal);
        }

        return names;
    }

    /// <summary>
    /// Matches a read of an environment variable: <c>GetEnvironmentVariable('A')</c>, <c>$A</c>, <c>${A}</c>,
    /// <c>$env:A</c> or <c>%A%</c>. Any name that starts with <c>PANDO_</c> matches too.
    /// </summary>
    [GeneratedRegex(
        """GetEnvironmentVariable\(\s*(?:['"`]|&quot;|&apos;)?(?<name>\w+)"""
            + @"|\$(?:env:|\{)?(?<name>[A-Za-z_]\w*)"
            + @"|%(?<name>[A-Za-z_]\w*)%"
            + @"|(?<name>PANDO_\w+)"
    )]
    private static partial Regex EnvironmentVariable();
}
