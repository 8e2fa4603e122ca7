using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>Has the package manager pack a package, and then gives the manifest inside the versions that a registry would need.</summary>
internal sealed class PackAction(NodePackage package, EcosystemContext context, string folder)
    : PackageAction(package, context)
{
    private readonly NodePackage _package = package;

    /// <summary>npm needs nothing installed, but applies no <c>publishConfig</c>, and reads only JSON.</summary>
    private string Packer => Manifest.IsJson && Manifest.Tree(Root)["publishConfig"] is null ? "npm" : Manager;

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Packer switch
        {
            "pnpm" => ["pnpm", "pack", "--pack-destination", folder, .. call.Arguments],
            "yarn" when Installation.IsYarnBerry =>
            [
                "yarn",
                "pack",
                "--out",
                Path.Join(folder, "package.tgz"),
                .. call.Arguments,
            ],
            _ => ["npm", "pack", "--loglevel", "warn", "--pack-destination", folder, .. call.Arguments],
        };

    public override void AddToKey(TaskCall call, KeyParts key) => AddInstalled([], call, key);

    public override Work CreateWork(TaskCall call) => new InProcessWork(output => Pack(call, output));

    private ActionResult Pack(TaskCall call, ActionContext output)
    {
        if (Manifest.Name is null || Manifest.Version is null)
        {
            return output.Show(
                new(
                    1,
                    $"{Manifest.Path} needs a name and a version to be packed. A release replaces the version in the archive."
                )
            );
        }

        var exitCode = output.Run(CreateCommand(call));
        if (exitCode != 0)
            return new(exitCode);

        var packed = Directory.GetFiles(folder, "*.tgz").FirstOrDefault()
            ?? throw new IOException("the package manager left no archive.");
        var original = packed + ".original";
        File.Move(packed, original);
        Rewrite(
            original,
            Path.Join(
                folder,
                $"{Manifest.Name.TrimStart('@').Replace('/', '-')}-{call.Release?.Version ?? Manifest.Version}.tgz"
            ),
            call.Release
        );
        File.Delete(original);
        return ActionResult.Success;
    }

    private void Rewrite(string from, string to, ReleaseInfo? release)
    {
        using var reader = new TarReader(new GZipStream(File.OpenRead(from), CompressionMode.Decompress));
        using var archive = new Archive(to);
        while (reader.GetNextEntry() is { } entry)
        {
            using var content = new MemoryStream();
            entry.DataStream?.CopyTo(content);
            if (entry.EntryType is TarEntryType.RegularFile or TarEntryType.V7RegularFile)
            {
                archive.Add(
                    entry.Name,
                    new MemoryStream(
                        entry.Name == "package/package.json" ? Resolved(content.ToArray(), release) : content.ToArray()
                    ),
                    entry.Mode.HasFlag(UnixFileMode.UserExecute)
                );
            }
        }
    }

    private byte[] Resolved(byte[] packed, ReleaseInfo? release)
    {
        using var parsed = TextFile.ParseJson(packed);
        var manifest = JsonObject.Create(parsed.RootElement)!;
        manifest["version"] = release?.Version ?? Manifest.Version;
        foreach (var table in PackageJson.DependencyKeys.Select(key => manifest[key]).OfType<JsonObject>())
        {
            foreach (var (name, written) in table.ToList())
                table[name] = Range(name, Installation.Range(name, written?.ToString() ?? ""), release);
        }

        var bytes = new MemoryStream();
        using (var json = new System.Text.Json.Utf8JsonWriter(bytes, JsonWriting.Indented))
            manifest.WriteTo(json);
        return [.. bytes.ToArray(), (byte)'\n'];
    }

    /// <summary>A member has the release's version if any set releases it, and else its own.</summary>
    private string Range(string name, string written, ReleaseInfo? release)
    {
        if (!_package.Links.TryGetValue(name, out var linked))
            return written;

        var (request, isReleased) = (
            DependencyRequest.Parse(name, written),
            release?.Released.Contains(linked.Manifest.Path) == true
        );
        if (
            request is { InWorkspace: false, Path: null }
            && (
                Manifest.OnlyPeers.Contains(name)
                    ? request.Range is not ['^' or '~' or (>= '0' and <= '9'), ..] || !isReleased
                    : !isReleased && request.Range is not ("*" or "")
            )
        )
        {
            return written;
        }

        var version = (isReleased ? release!.Version : linked.Manifest.Version)
            ?? throw new IOException($"{linked.Manifest.Path} needs a version, since {Manifest.Name} depends on it.");
        var range = request.Range switch
        {
            [('^' or '~') and var sign, .. var rest] when isReleased || rest == "" => sign + version,
            not (null or "*" or "") when !isReleased => request.Range,
            _ => version,
        };
        return linked.Manifest.Name == name ? range : $"npm:{linked.Manifest.Name}@{range}";
    }
}
