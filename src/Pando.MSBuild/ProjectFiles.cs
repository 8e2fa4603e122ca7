using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Tells the repository's project files from those of the SDK and of packages, and finds the names that each reads.</summary>
internal sealed partial class ProjectFiles(string sdk)
{
    private readonly ConcurrentDictionary<string, string[]> _names = new();
    private readonly ConcurrentDictionary<string, bool> _foreign = new();
    private readonly string[] _foreignFolders =
    [
        .. new[]
        {
            Path.Join(sdk, "..", ".."),
            Environment.GetEnvironmentVariable("NUGET_PACKAGES") is { Length: > 0 } packages
                ? packages
                : Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Environment.SpecialFolderOption.DoNotVerify), ".nuget", "packages"),
        }.Select(folder => Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder)) + Path.DirectorySeparatorChar),
    ];

    public bool IsForeign(string path) => Array.Exists(_foreignFolders, folder => (path + Path.DirectorySeparatorChar).StartsWith(folder, StringComparison.Ordinal));

    public void NoteForeign(string file) => _foreign.TryAdd(file, true);

    /// <summary>The properties that a file reads, and the variables that its functions and commands do.</summary>
    public string[] NamesIn(string file) => _names.GetOrAdd(file, _ =>
    {
        var text = File.ReadAllText(file);
        string[] items = text.Contains("@(PackageVersion", StringComparison.OrdinalIgnoreCase) ? [Evaluation.CentralVersions] : [];
        return [.. Properties(text).Concat(Variable().Matches(text).Select(match => match.Groups["name"].Value)).Concat(items).Distinct()];
    });

    public string[] SdkNames() => [.. _foreign.Keys.SelectMany(file => Properties(File.ReadAllText(file))).Distinct(StringComparer.OrdinalIgnoreCase)];

    private static List<string> Properties(string text)
    {
        var names = new List<string>();
        for (var at = text.IndexOf("$(", StringComparison.Ordinal); at >= 0; at = text.IndexOf("$(", at, StringComparison.Ordinal))
        {
            var start = at += 2;
            while (at < text.Length && (char.IsLetterOrDigit(text[at]) || text[at] is '_' or '-'))
                at++;
            if (at > start)
                names.Add(text[start..at]);
        }

        return names;
    }

    [GeneratedRegex("""GetEnvironmentVariable\(\s*(?:['"`]|&quot;|&apos;)?(?<name>\w+)|\$(?:env:|\{)?(?<name>[A-Za-z_]\w*)|%(?<name>[A-Za-z_]\w*)%|(?<name>PANDO_\w+)""")]
    private static partial Regex Variable();
}
