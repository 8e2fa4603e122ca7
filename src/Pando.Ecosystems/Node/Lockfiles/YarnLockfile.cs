using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>The <c>yarn.lock</c> of Yarn 1. It looks like YAML, and is not.</summary>
internal sealed class YarnLockfile : Lockfile
{
    private readonly Dictionary<string, LockedPackage> _byRequest = [];
    private readonly List<LockedPackage> _all = [];

    public YarnLockfile(byte[] content)
    {
        var entries =
            new List<(
                string[] Requests,
                Dictionary<string, string> Fields,
                List<(string Name, string Range)> Dependencies
            )>();
        foreach (var (index, line) in TextFile.Decode(content).Split('\n').Select(line => line.TrimEnd()).Index())
        {
            var text = line.TrimStart();
            if (text is "" or ['#', ..])
                continue;
            if (text == line && line[^1] == ':')
                entries.Add(([.. line[..^1].Split(", ").Select(request => request.Trim('"'))], [], []));
            else if (text == line || entries.Count == 0)
                throw new FormatException($"line {index + 1} is not in Yarn's format");
            else if (text.Split(' ', 2) is [var key, var value] && line.Length - text.Length > 2)
                entries[^1].Dependencies.Add((key.Trim('"'), value.Trim('"')));
            else if (text.Split(' ', 2) is [var field, var setting])
                entries[^1].Fields[field] = setting.Trim('"');
        }

        foreach (var (requests, fields, _) in entries)
        {
            var version = fields.GetValueOrDefault("version", "");
            var at = requests[0].IndexOf('@', Math.Min(1, requests[0].Length));
            _all.Add(
                new(
                    at < 0 ? requests[0] : requests[0][..at],
                    version,
                    Digest.Of([
                        version,
                        fields.GetValueOrDefault("integrity") ?? fields.GetValueOrDefault("resolved", ""),
                    ])
                )
            );
            Array.ForEach(requests, request => _byRequest[request] = _all[^1]);
        }

        foreach (var (locked, entry) in _all.Zip(entries))
        {
            locked.Dependencies.AddRange(entry.Dependencies.SelectMany(asked => Resolve(asked.Name, asked.Range)));
            locked.Asks = entry.Dependencies.Select(asked => asked.Name);
        }
    }

    public override IEnumerable<LockedPackage> DirectOf(WorkspacePath folder, PackageJson manifest) =>
        manifest.Dependencies.SelectMany(pair => Resolve(pair.Key, pair.Value));

    /// <summary>A range with no entry, such as a peer's, may get any package of that name.</summary>
    private IEnumerable<LockedPackage> Resolve(string name, string range) =>
        _byRequest.TryGetValue($"{name}@{range}", out var locked) ? [locked] : _all.Where(any => any.Name == name);
}
