using System.Collections.Concurrent;
using System.Collections.Frozen;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Tasks;

/// <summary>The programs that commands name: where they are found, and which version each is.</summary>
internal sealed class Toolbox(Checkout checkout)
{
    private const string Packages = "node_modules";

    /// <summary>These behave alike everywhere, and their files differ on every system, which would only cost hits.</summary>
    private static readonly FrozenSet<string> Everyday = ("[ . : basename bash cat cd chmod cp cut date dirname echo env exit export false find grep head ln ls "
        + "mkdir mv printf pwd rm rmdir sed set sh sleep sort tail tee test touch tr true uniq wc xargs").Split(' ').ToFrozenSet();

    private static readonly string[] Pins = ["package.json", "package-lock.json", "pnpm-lock.yaml", "yarn.lock", "bun.lock"];
    private static readonly FrozenSet<string> Keywords = "if then else elif fi do done while until ! { } exec time env".Split(' ').ToFrozenSet();
    private readonly ConcurrentDictionary<string, Lazy<string>> _versions = new();
    private readonly ConcurrentDictionary<(string, string?), string?> _found = new();

    public static IEnumerable<string> ProgramsIn(string script) =>
        Shell.Commands(script).Select(words => words.Find(word => !word.Contains('=') && !Keywords.Contains(word))).OfType<string>();

    public static bool Matters(string program) => !Everyday.Contains(program);

    /// <summary>Each <c>node_modules/.bin</c> from a folder upwards, whether it exists or not.</summary>
    public static IEnumerable<string> PackagePrograms(string folder)
    {
        for (var above = folder; above is not null; above = Path.GetDirectoryName(above))
            yield return Path.Join(above, Packages, ".bin");
    }

    /// <summary>PATH, after the programs that the workspace's packages install, so that <c>eslint .</c> works as it does in a script.</summary>
    public string SearchPath(TaskCall call) => string.Join(Path.PathSeparator, PackagePrograms(call.Folder)
        .Where(folder => folder.StartsWith(checkout.Root.Folder, StringComparison.Ordinal) && Directory.Exists(folder))
        .Append(call.Variable("PATH") ?? "/usr/bin:/bin"));

    /// <summary>The files that pin those of the programs which packages install.</summary>
    public IEnumerable<WorkspacePath> LockfilesOf(IEnumerable<string> programs, WorkspacePath folder) => programs.Where(Matters)
        .SelectMany(name => folder.AndAbove().Where(above => FileStamp.Of(checkout.Root.Absolute(above.Join($"{Packages}/.bin/{name}"))).Exists).Take(1))
        .SelectMany(installed => Pins.Select(name => installed.Child(name)));

    public void AddToKey(IEnumerable<string> programs, TaskCall call, KeyParts key)
    {
        foreach (var name in programs.Where(Matters).Distinct())
        {
            if (name == "node")
            {
                AddNode(call, key);
            }
            else if (ProgramPath.Find(name, call.Variable("PATH"), call.Folder) is { } program && checkout.Root.Relative(program) is var path)
            {
                // The lockfile speaks for a package's program, whose launcher holds the checkout's path. A program
                // that is named by its path in the workspace is an input like any other file, or else an output.
                if (program.Contains(Packages, StringComparison.Ordinal))
                    AddNode(call, key);
                else if (path.IsOutside || !name.Contains('/'))
                    key.Add(PartKind.Tool, name, checkout.Digests.Following(path).Digest);
            }
        }
    }

    public void AddNode(TaskCall call, KeyParts key)
    {
        var node = _found.GetOrAdd(("node", call.Variable("PATH")), search => ProgramPath.Find(search.Item1, search.Item2, checkout.Root.Folder));
        if (node is not null && !key.Exists(part => part is { Kind: PartKind.Tool, Name: "node" }))
            key.Show(PartKind.Tool, "node", _versions.GetOrAdd(node, _ => new(() => NodeVersion(node))).Value);
    }

    /// <summary>The answer is kept while the file is unchanged, unless the file is a version manager's small launcher.</summary>
    private string NodeVersion(string node)
    {
        const string StateName = "node-version";
        var stamp = FileStamp.Following(node);
        var identity = $"{node} {stamp}";
        var isRealNode = stamp.Size > 20_000_000 && Path.GetFileNameWithoutExtension(Disk.RealPath(node)) is "node" or "nodejs";
        if (isRealNode && checkout.State.Read(StateName, 1, reader => reader.ReadString() == identity ? reader.ReadString() : "") is { Length: > 0 } known)
            return known;

        var version = new Command([node, "--version"], checkout.Root.Folder).Capture().Text;
        if (isRealNode)
        {
            checkout.State.Write(StateName, 1, writer =>
            {
                writer.Write(identity);
                writer.Write(version);
            });
        }

        return version;
    }
}
