using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>One project's share of <c>uv.lock</c>: all that it brings in, and the root's development tools, which share its environment.</summary>
internal sealed class UvLockSlice(WorkspacePath file, string project) : FileSlice(file)
{
    public override IEnumerable<string> Choice => [project];

    public override KeyParts Read(FileVersion version) => version.Read(Parse, (locked, parts) =>
        {
            IEnumerable<(ConfigNode Package, string Extra)> Resolve(ConfigNode? list) =>
                from wanted in list?.Items ?? []
                from package in locked.ByName[wanted["name"]?.Text]
                where wanted["version"] is null || wanted["version"]!.Text == package["version"]?.Text
                from extra in (wanted["extra"]?.Texts ?? []).Prepend("")
                select (package, extra);
            IEnumerable<(ConfigNode Package, string Extra)> Groups(ConfigNode? table) =>
                (table?.Entries ?? []).SelectMany(group => Resolve(group.Value));

            var own = locked
                .ByName[project]
                .SelectMany(package =>
                    Resolve(package["dependencies"])
                        .Concat(Groups(package["optional-dependencies"]))
                        .Concat(Groups(package["dev-dependencies"]))
                );
            var tools = locked
                .ByName.SelectMany(copies => copies)
                .Where(package => LocalPath(package) == ".")
                .SelectMany(root => Groups(root["dev-dependencies"]))
                .Concat(
                    (locked.Tree["manifest"]?["dependency-groups"]?.Entries ?? []).SelectMany(group =>
                        Resolve(group.Value)
                    )
                )
                .Where(tool => LocalPath(tool.Package) is null);
            var reached = Graphs.Reachable(own.Concat(tools), next =>
                Resolve(
                    next.Extra == "" ? next.Package["dependencies"] : next.Package["optional-dependencies"]?[next.Extra]
                )
            );
            foreach (
                var copies in reached
                    .Select(next => next.Package)
                    .Where(package => LocalPath(package) is null)
                    .Distinct()
                    .GroupBy(package => package["name"]!.Text!)
                    .OrderBy(copies => copies.Key, StringComparer.Ordinal)
            )
            {
                var described = copies
                    .SelectMany(copy => copy.Entries)
                    .Where(entry => entry.Key != "optional-dependencies")
                    .SelectMany(entry => entry.Value.Flatten());
                parts.Add(
                    PartKind.Package,
                    copies.Key,
                    Digest.Of(described),
                    string.Join(", ", copies.Select(copy => copy["version"]?.Text))
                );
            }
        });

    private static string? LocalPath(ConfigNode package) =>
        (package["source"]?["editable"] ?? package["source"]?["virtual"] ?? package["source"]?["directory"])?.Text;

    private static Locked Parse(byte[] content)
    {
        var tree = TomlParser.ParseShared(content);
        return new(
            tree,
            (tree["package"]?.Items ?? [])
                .Where(package => package["name"]?.Text is not null)
                .ToLookup(package => package["name"]!.Text)
        );
    }

    private sealed record Locked(ConfigNode Tree, ILookup<string?, ConfigNode> ByName);
}
