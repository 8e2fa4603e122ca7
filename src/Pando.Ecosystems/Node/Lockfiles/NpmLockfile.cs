using System.Text.Json;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary><c>package-lock.json</c>, versions 2 and 3. It lists folders, and a name resolves as Node would resolve it.</summary>
internal sealed class NpmLockfile : Lockfile
{
    private const string Modules = "node_modules/";
    private readonly Dictionary<string, LockedPackage?> _installed = [];

    public NpmLockfile(byte[] content)
    {
        try
        {
            using var json = TextFile.ParseJson(content);
            var packages = json.RootElement.Get("packages");
            if (packages.ValueKind != JsonValueKind.Object)
                throw new FormatException("it is older than lockfile version 2");

            // A linked folder that is no member is a package like any other, with its dependencies listed under its own path.
            var workspaces = packages.Get("").Get("workspaces");
            var members = new WorkspaceMembers(workspaces.Texts.Concat(workspaces.Get("packages").Texts));
            var entries = packages
                .Members.Where(entry => entry.Name.Contains(Modules, StringComparison.Ordinal))
                .ToList();
            foreach (var (path, entry) in entries.Select(entry => (entry.Name, entry.Value)))
            {
                var version = entry.Get("version").Text ?? "";
                var identity = Digest.Of([
                    entry.Get("name").Text ?? "",
                    version,
                    entry.Get("integrity").Text ?? entry.Get("resolved").Text ?? "",
                ]);
                var isMember =
                    LinkOf(entry) is { } folder
                    && members.Contains(new WorkspacePath(folder).Child(PackageJson.FileName));
                _installed[path] = isMember
                    ? null
                    : new(
                        path[(path.LastIndexOf(Modules, StringComparison.Ordinal) + Modules.Length)..],
                        version,
                        identity
                    );
            }

            foreach (var entry in entries.Where(entry => _installed[entry.Name] is not null))
            {
                var (folder, described) = LinkOf(entry.Value) is { } linked
                    ? (linked, packages.Get(linked))
                    : (entry.Name, entry.Value);
                var names = PackageJson
                    .DependencyKeys.SelectMany(key => described.Get(key).Members)
                    .Select(dependency => dependency.Name)
                    .ToList();
                _installed[entry.Name]!.Asks = names;
                _installed[entry.Name]!.Dependencies.AddRange(Resolve(new(folder), names));
            }
        }
        catch (JsonException error)
        {
            throw new FormatException($"line {error.LineNumber + 1} is not valid JSON");
        }
    }

    public override IEnumerable<LockedPackage> DirectOf(WorkspacePath folder, PackageJson manifest) =>
        Resolve(folder, manifest.Dependencies.Keys);

    private static string? LinkOf(JsonElement entry) =>
        entry.Get("link").ValueKind == JsonValueKind.True ? entry.Get("resolved").Text ?? "" : null;

    private IEnumerable<LockedPackage> Resolve(WorkspacePath folder, IEnumerable<string> names) =>
        names
            .Select(name =>
                folder
                    .AndAbove()
                    .Select(above => above.Child(Modules + name).Value)
                    .FirstOrDefault(_installed.ContainsKey)
            )
            .Select(path => path is null ? null : _installed[path])
            .OfType<LockedPackage>();
}
