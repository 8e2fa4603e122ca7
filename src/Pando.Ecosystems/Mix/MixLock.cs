using System.Text.RegularExpressions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// A parsed <c>mix.lock</c>. pando parses it itself, since it must also read the file as it was at another commit.
/// The file is one Elixir map:
/// <code>
/// %{
///   "plug": {:hex, :plug, "1.15.0", "CHECKSUM", [:mix], [{:mime, "~> 2.0", [hex: :mime]}], "hexpm", "CHECKSUM"},
/// }
/// </code>
/// </summary>
internal sealed partial class MixLock
{
    private const string MapStart = "%{";

    /// <summary>The index of the version in <c>{:hex, :name, "1.0", ...}</c> or <c>{:git, url, commit}</c>.</summary>
    private const int VersionField = 2;

    private MixLock() { }

    public Dictionary<string, LockedApp> Apps { get; } = [];

    /// <exception cref="FormatException">It is not as Mix writes it.</exception>
    public static MixLock Parse(byte[] content)
    {
        var text = WhiteSpace().Replace(TextFile.Decode(content), "");
        var lockfile = new MixLock();

        // An empty file has no map at all, and is valid too.
        var position = text.StartsWith(MapStart, StringComparison.Ordinal) ? MapStart.Length : 0;
        while (Entry().Match(text, position) is { Success: true } entry)
        {
            var app = ParseApp(entry.Groups["name"].Value, entry.Groups["body"].Value);
            lockfile.Apps[app.Name] = app;
            position += entry.Length;
        }

        if (text[position..] is not ("}" or ""))
            throw new FormatException("it is not as Mix writes it");

        return lockfile;
    }

    /// <summary>Returns null if the file is missing or cannot be parsed.</summary>
    public static MixLock? TryRead(WorkspaceRoot root, WorkspacePath file)
    {
        try
        {
            return root.TryRead(file) is { } content ? Parse(content) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>The entries of these applications, and of their dependencies at any depth.</summary>
    public List<LockedApp> FindWithDependencies(IEnumerable<string> names) =>
        Graphs.FindReachable(FindApps(names), GetDependencies);

    private static LockedApp ParseApp(string name, string body)
    {
        var version = body.Split(',').ElementAtOrDefault(VersionField)?.Trim('"') ?? "";
        var isFromHex = body.StartsWith(":hex,", StringComparison.Ordinal);
        var dependencies = isFromHex
            ? Dependency().Matches(body).Select(match => match.Groups[1].Value).ToArray()
            : null;
        return new LockedApp(name, version, body, dependencies);
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex WhiteSpace();

    /// <summary>Matches <c>"name":{...},</c> or <c>"name"=>{...},</c>, where the braces must balance.</summary>
    [GeneratedRegex(
        """\G"?(?<name>\w+)"?(?::|=>)\{(?<body>(?>"[^"]*"|[^"{}]+|\{(?<open>)|\}(?<-open>))*)(?(open)(?!))\},?"""
    )]
    private static partial Regex Entry();

    /// <summary>Matches the start of <c>{:name,"~>1.0",...}</c> or <c>{:name,nil,...}</c>.</summary>
    [GeneratedRegex("""\{:(\w+),["n]""")]
    private static partial Regex Dependency();

    private IEnumerable<LockedApp> FindApps(IEnumerable<string> names) =>
        names.Select(Apps.GetValueOrDefault).OfType<LockedApp>();

    /// <summary>A package from git may depend on any other entry.</summary>
    private IEnumerable<LockedApp> GetDependencies(LockedApp app) =>
        app.Dependencies is null ? Apps.Values : FindApps(app.Dependencies);
}
