using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// The <c>yarn.lock</c> of Yarn 1, which looks like YAML but is not. Each entry starts with the descriptors
/// (<c>name@range</c>) that resolve to it.
/// <code>
/// chalk@^4.0.0, chalk@^4.1.0:
///   version "4.1.2"
///   integrity sha512-oKnbhFyR
///   dependencies:
///     ansi-styles "^4.1.0"
/// </code>
/// </summary>
internal sealed class YarnClassicLockfile : Lockfile
{
    /// <summary>An entry's fields are indented this far, and its dependencies further.</summary>
    private const int FieldIndent = 2;

    private readonly Dictionary<string, LockedPackage> _packagesByDescriptor = [];
    private readonly List<LockedPackage> _packages = [];

    public YarnClassicLockfile(byte[] content)
    {
        var entries = ParseEntries(TextFile.Decode(content));
        foreach (var entry in entries)
        {
            var package = CreatePackage(entry);
            _packages.Add(package);
            foreach (var descriptor in entry.Descriptors)
                _packagesByDescriptor[descriptor] = package;
        }

        foreach (var (package, entry) in _packages.Zip(entries))
        {
            package.Dependencies.AddRange(entry.Dependencies.SelectMany(Resolve));
            package.DependencyNames = entry.Dependencies.Select(dependency => dependency.Name);
        }
    }

    public override IEnumerable<LockedPackage> GetDirectDependencies(WorkspacePath folder, PackageJson manifest) =>
        manifest.Dependencies.SelectMany(pair => Resolve(new Dependency(pair.Key, pair.Value)));

    private static List<Entry> ParseEntries(string text)
    {
        var entries = new List<Entry>();
        foreach (var (index, rawLine) in text.Split('\n').Index())
        {
            var line = rawLine.TrimEnd();
            var content = line.TrimStart();
            if (content == "" || content.StartsWith('#'))
                continue;

            var indent = line.Length - content.Length;
            if (indent == 0 && line.EndsWith(':'))
                entries.Add(new Entry(ParseDescriptors(line)));
            else if (indent > 0 && entries.Count > 0)
                AddLine(entries[^1], content, indent);
            else
                throw new FormatException($"line {index + 1} is not in Yarn's format");
        }

        return entries;
    }

    private static string[] ParseDescriptors(string heading) =>
        [.. heading[..^1].Split(", ").Select(descriptor => descriptor.Trim('"'))];

    private static void AddLine(Entry entry, string content, int indent)
    {
        // A line of one word, such as "dependencies:", only opens a list.
        if (content.Split(' ', 2) is not [var key, var value])
            return;

        if (indent > FieldIndent)
            entry.Dependencies.Add(new Dependency(key.Trim('"'), value.Trim('"')));
        else
            entry.Fields[key] = value.Trim('"');
    }

    private static LockedPackage CreatePackage(Entry entry)
    {
        var name = PackageNames.RemoveVersion(entry.Descriptors[0]);
        var version = entry.Fields.GetValueOrDefault("version", "");
        var source = entry.Fields.GetValueOrDefault("integrity") ?? entry.Fields.GetValueOrDefault("resolved", "");
        return new LockedPackage(name, version, Digest.Compute([version, source]));
    }

    private IEnumerable<LockedPackage> Resolve(Dependency dependency)
    {
        if (_packagesByDescriptor.TryGetValue($"{dependency.Name}@{dependency.Range}", out var package))
            return [package];

        // A range with no entry, such as a peer's, may get any package of that name.
        return _packages.Where(candidate => candidate.Name == dependency.Name);
    }

    private readonly record struct Dependency(string Name, string Range);

    private sealed record Entry(string[] Descriptors)
    {
        public Dictionary<string, string> Fields { get; } = [];

        public List<Dependency> Dependencies { get; } = [];
    }
}
