using System.Text.RegularExpressions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>One entry of <c>mix.lock</c>.</summary>
/// <param name="Name">The application.</param>
/// <param name="Version">Its version, or its commit.</param>
/// <param name="Text">All that the entry says, without spaces.</param>
/// <param name="Dependencies">Null for a package from git, whose entry does not list them.</param>
internal sealed record LockedApp(string Name, string Version, string Text, string[]? Dependencies);

/// <summary><c>mix.lock</c>. It is read here, since it must also be read as it was at another commit.</summary>
internal sealed partial class MixLock
{
    /// <exception cref="FormatException">It is not as Mix writes it.</exception>
    public MixLock(byte[] content)
    {
        var text = Space().Replace(TextFile.Decode(content), "");
        var at = text.StartsWith("%{", StringComparison.Ordinal) ? 2 : 0;
        for (Match entry; (entry = Entry().Match(text, at)).Success; at += entry.Length)
        {
            var (name, body) = (entry.Groups["name"].Value, entry.Groups["body"].Value);
            var isHex = body.StartsWith(":hex,", StringComparison.Ordinal);
            var version = body.Split(',').ElementAtOrDefault(2)?.Trim('"') ?? "";
            Apps[name] = new(
                name,
                version,
                body,
                isHex ? [.. Needed().Matches(body).Select(needed => needed.Groups[1].Value)] : null
            );
        }

        if (text[at..] is not ("}" or ""))
            throw new FormatException("it is not as Mix writes it");
    }

    public Dictionary<string, LockedApp> Apps { get; } = [];

    /// <summary>Null if it is missing or cannot be read.</summary>
    public static MixLock? At(string file)
    {
        try
        {
            return Disk.TryRead(file) is { } content ? new(content) : null;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    /// <summary>The entries that these applications bring in. Behind one from git, it may be any.</summary>
    public List<LockedApp> Closure(IEnumerable<string> names)
    {
        IEnumerable<LockedApp> Named(IEnumerable<string> wanted) =>
            wanted.Select(Apps.GetValueOrDefault).OfType<LockedApp>();
        return Graphs.Reachable(Named(names), app => app.Dependencies is null ? Apps.Values : Named(app.Dependencies));
    }

    [GeneratedRegex(@"\s+")]
    private static partial Regex Space();

    [GeneratedRegex(
        """\G"?(?<name>\w+)"?(?::|=>)\{(?<body>(?>"[^"]*"|[^"{}]+|\{(?<open>)|\}(?<-open>))*)(?(open)(?!))\},?"""
    )]
    private static partial Regex Entry();

    [GeneratedRegex("""\{:(\w+),["n]""")]
    private static partial Regex Needed();
}

/// <summary>One project's share of a lockfile.</summary>
/// <param name="file">The lockfile.</param>
/// <param name="required">What it and its path dependencies ask for, since its own lockfile pins them all.</param>
internal sealed class MixLockSlice(WorkspacePath file, IReadOnlyCollection<string> required) : FileSlice(file)
{
    public override IEnumerable<string> Choice => required;

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => new MixLock(content),
            (locked, parts) =>
            {
                foreach (var app in locked.Closure(required).OrderBy(app => app.Name, StringComparer.Ordinal))
                    parts.Add(PartKind.Package, app.Name, Digest.Of(app.Text), app.Version);
            }
        );
}
