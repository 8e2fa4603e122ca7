using System.Collections.Concurrent;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>Finds the version of a <c>node</c> program, and starts it as seldom as possible.</summary>
internal sealed class NodeVersions(Checkout checkout)
{
    private const string StateName = "node-version";
    private const int FormatVersion = 1;

    /// <summary>Node itself is larger than this. A version manager's launcher is smaller.</summary>
    private const long MinNodeBytes = 20_000_000;

    private readonly ConcurrentDictionary<string, Lazy<string>> _versions = new();

    /// <summary>
    /// Gives what <c>node --version</c> prints. Unless the program is a launcher, the answer is saved in <c>.pando/</c>
    /// for later commands.
    /// </summary>
    /// <param name="node">The program's full path.</param>
    public string Get(string node) => _versions.GetOrAdd(node, _ => new Lazy<string>(() => Find(node))).Value;

    private static bool IsRealNode(string node, FileStamp stamp) =>
        stamp.Size > MinNodeBytes && Path.GetFileNameWithoutExtension(Disk.GetRealPath(node)) is "node" or "nodejs";

    private string Find(string node)
    {
        // A version manager's launcher may start another version while its own file stays the same, so its answer is
        // not saved.
        var stamp = FileStamp.ReadTarget(node);
        if (!IsRealNode(node, stamp))
            return Query(node);

        // The file holds an identity and then a version. One that was saved for another Node reads as empty.
        var identity = $"{node} {stamp}";
        var saved = checkout.State.Read(StateName, FormatVersion, reader =>
            reader.ReadString() == identity ? reader.ReadString() : ""
        );
        if (!string.IsNullOrEmpty(saved))
            return saved;

        var version = Query(node);
        checkout.State.Write(StateName, FormatVersion, writer =>
        {
            writer.Write(identity);
            writer.Write(version);
        });
        return version;
    }

    private string Query(string node) => new Command([node, "--version"], checkout.Root.Folder).Capture().Text;
}
