using System.Text.Json;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Lockfiles;

/// <summary>
/// <c>package-lock.json</c>, versions 2 and 3. It lists the installed folders, so a name resolves as it does in Node:
/// to the nearest <c>node_modules</c> that has it.
/// <code>
/// "packages": {
///   "": { "workspaces": ["libs/*"] },
///   "node_modules/ui": { "link": true, "resolved": "libs/ui" },
///   "node_modules/chalk": { "version": "4.1.2", "integrity": "sha512-oKnb", "dependencies": { "ansi-styles": "^4" } }
/// }
/// </code>
/// </summary>
internal sealed class NpmLockfile : Lockfile
{
    private const string NodeModules = "node_modules/";

    /// <summary>The package in each installed folder. The value is null for a link to a workspace member.</summary>
    private readonly Dictionary<string, LockedPackage?> _packagesByPath = new(PathCase.Comparer);

    public NpmLockfile(byte[] content)
    {
        using var json = ParseJson(content);
        var packages = json.RootElement.Get("packages");
        if (packages.ValueKind != JsonValueKind.Object)
            throw new FormatException("it is older than lockfile version 2");

        // Each key is a folder, such as "node_modules/a/node_modules/b". The empty key is the root.
        var workspaceMembers = ReadWorkspaceMembers(rootEntry: packages.Get(""));
        var installed = packages.Members.Where(entry => entry.Name.Contains(NodeModules, StringComparison.Ordinal));
        var entries = installed.ToList();
        foreach (var entry in entries)
        {
            var isLinkToMember = IsLinkToMember(entry.Value, workspaceMembers);
            _packagesByPath[entry.Name] = isLinkToMember ? null : CreatePackage(path: entry.Name, entry.Value);
        }

        foreach (var entry in entries)
            AddDependencies(entry, packages);
    }

    public override IEnumerable<LockedPackage> GetDirectDependencies(WorkspacePath folder, PackageJson manifest) =>
        ResolveAll(folder, manifest.Dependencies.Keys);

    private static JsonDocument ParseJson(byte[] content)
    {
        try
        {
            return TextFile.ParseJson(content);
        }
        catch (JsonException error)
        {
            throw new FormatException($"line {error.LineNumber + 1} is not valid JSON");
        }
    }

    private static WorkspaceMembers ReadWorkspaceMembers(JsonElement rootEntry)
    {
        var workspaces = rootEntry.Get("workspaces");
        return new WorkspaceMembers(workspaces.Texts.Concat(workspaces.Get("packages").Texts));
    }

    private static bool IsLinkToMember(JsonElement entry, WorkspaceMembers members) =>
        GetLinkTarget(entry) is { } folder && members.Contains(new WorkspacePath(folder).Child(PackageJson.FileName));

    /// <summary>Returns the folder that an entry links to, or null if it is not a link.</summary>
    private static string? GetLinkTarget(JsonElement entry)
    {
        if (entry.Get("link").ValueKind != JsonValueKind.True)
            return null;
        return entry.Get("resolved").Text ?? "";
    }

    private static LockedPackage CreatePackage(string path, JsonElement entry)
    {
        var nameStart = path.LastIndexOf(NodeModules, StringComparison.Ordinal) + NodeModules.Length;
        var version = entry.Get("version").Text ?? "";

        // An entry has a name of its own only if it is installed under an alias.
        var realName = entry.Get("name").Text ?? "";
        var source = entry.Get("integrity").Text ?? entry.Get("resolved").Text ?? "";
        return new LockedPackage(path[nameStart..], version, Digest.Compute([realName, version, source]));
    }

    private void AddDependencies(JsonProperty entry, JsonElement packages)
    {
        var path = entry.Name;
        if (_packagesByPath[path] is not { } package)
            return;

        // A linked folder that is not a member is a package like any other, but its dependencies are listed under the
        // path that the link leads to.
        var linkTarget = GetLinkTarget(entry.Value);
        var details = linkTarget is null ? entry.Value : packages.Get(linkTarget);
        var names = PackageJson
            .DependencyKeys.SelectMany(key => details.Get(key).Members)
            .Select(dependency => dependency.Name)
            .ToList();

        package.DependencyNames = names;
        package.Dependencies.AddRange(ResolveAll(new WorkspacePath(linkTarget ?? path), names));
    }

    private IEnumerable<LockedPackage> ResolveAll(WorkspacePath folder, IEnumerable<string> names) =>
        names.Select(name => Resolve(folder, name)).OfType<LockedPackage>();

    /// <summary>Returns null for a workspace member, and for a package that is not installed.</summary>
    private LockedPackage? Resolve(WorkspacePath folder, string name)
    {
        foreach (var ancestor in folder.SelfAndAncestors())
        {
            if (_packagesByPath.TryGetValue(ancestor.Child(NodeModules + name).Value, out var package))
                return package;
        }

        return null;
    }
}
