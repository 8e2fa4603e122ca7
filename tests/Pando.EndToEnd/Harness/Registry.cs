using System.Formats.Tar;
using System.IO.Compression;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Harness;

/// <summary>An npm registry on the loopback address, from which real package managers write lockfiles.</summary>
internal sealed class Registry : IDisposable
{
    private readonly Server _server;
    private readonly Dictionary<string, JsonObject> _versions = [];
    private readonly Dictionary<string, byte[]> _tarballs = [];

    /// <param name="packages">Each as <c>name@version dependency@range …</c>.</param>
    public Registry(params string[] packages)
    {
        _server = new(Answer);
        Array.ForEach(packages, Publish);
    }

    public string Url => _server.Url;

    public void Dispose() => _server.Dispose();

    private void Publish(string package)
    {
        var parts = package
            .Split(' ')
            .Select(part => (Name: part[..part.LastIndexOf('@')], Version: part[(part.LastIndexOf('@') + 1)..]))
            .ToList();
        var (name, version) = parts[0];
        var manifest = new JsonObject
        {
            ["name"] = name,
            ["version"] = version,
            ["dependencies"] = new JsonObject(
                parts.Skip(1).Select(part => KeyValuePair.Create(part.Name, (JsonNode?)part.Version))
            ),
        };
        var archive = new MemoryStream();
        using (var tar = new TarWriter(new GZipStream(archive, CompressionLevel.Fastest)))
        {
            tar.WriteEntry(
                new UstarTarEntry(TarEntryType.RegularFile, "package/package.json")
                {
                    DataStream = new MemoryStream(Encoding.UTF8.GetBytes(manifest.ToJsonString())),
                }
            );
        }

        var path = $"{name}/-/{name.Split('/')[^1]}-{version}.tgz";
        _tarballs[path] = archive.ToArray();
        manifest["dist"] = new JsonObject
        {
            ["tarball"] = Url + path,
            ["integrity"] = "sha512-" + Convert.ToBase64String(SHA512.HashData(_tarballs[path])),
        };
        _versions.TryAdd(name, []);
        _versions[name][version] = manifest;
    }

    private static byte[] DescribePackage(string name, JsonObject versions)
    {
        var times = new JsonObject();
        foreach (var version in versions)
            times[version.Key] = "2020-01-01T00:00:00.000Z";

        var document = new JsonObject
        {
            ["name"] = name,
            ["dist-tags"] = new JsonObject { ["latest"] = versions.Last().Key },
            ["time"] = times,
            ["versions"] = versions.DeepClone(),
        };
        return Encoding.UTF8.GetBytes(document.ToJsonString());
    }

    private void Answer(HttpListenerContext context)
    {
        var path = Uri.UnescapeDataString(context.Request.RawUrl![1..]);
        var versions = _versions.GetValueOrDefault(path);
        var body = versions is null ? _tarballs.GetValueOrDefault(path) : DescribePackage(path, versions);
        context.Response.StatusCode = body is null ? 404 : 200;
        context.Response.ContentType = versions is null ? "application/octet-stream" : "application/json";
        context.Response.Close(body ?? [], willBlock: true);
    }
}
