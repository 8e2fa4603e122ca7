using System.Text;
using Pando.Ecosystems.Cargo;
using Pando.Ecosystems.Mix;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Tests.BadInput;

/// <summary>Damages the input of the parsers that only a toolchain or a cache would reach, in seeded ways.</summary>
public sealed class ParserMutationProperty : IDisposable
{
    private const string MixLock = """
        %{"a": {:hex, :a, "1.0.0", "x", [:mix], [{:b, "~> 1", [hex: :b]}], "hexpm"}, "b": {:git, "u", "c", []},}
        """;

    private const string CargoLock =
        "[[package]]\nname = \"a\"\nversion = \"1\"\ndependencies = [\"b 1 (s)\"]\n"
        + "[[package]]\nname = \"b\"\nversion = \"1\"\nsource = \"s\"";

    private const string Rust = """
        #[path = "a.rs"] mod a; const X: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), r#"/b"#));
        """;

    private const string Elixir = "defmodule Mix.Tasks.A do\n  defmodule B do\n  end\nend";

    /// <summary>A stored entry starts with a line that holds the digest of the rest.</summary>
    private const int DigestLineLength = 65;

    private static readonly Digest Key = Digest.Compute("key");

    private readonly DirectoryInfo _cacheFolder = Directory.CreateTempSubdirectory("pando-test-");

    [Fact]
    public void No_damaged_lockfile_source_or_entry_crashes_its_parser()
    {
        var store = new LocalStore(_cacheFolder.FullName);
        var entry = CreateEntry(store);
        var random = new Random(12);
        var crashes = new List<string>();
        void Probe(byte[] sample, Action<byte[]> parse)
        {
            for (var round = 0; round < 2000 * TestEffort.Factor; round++)
            {
                var damaged = Mutations.Mutate(sample, random);
                var error = Record.Exception(() => parse(damaged));
                if (error is not (null or InvalidDataException))
                    crashes.Add($"{Encoding.UTF8.GetString(damaged)}: {error}");
            }
        }

        Probe(Encoding.UTF8.GetBytes(MixLock), ParseMixLock);
        Probe(Encoding.UTF8.GetBytes(CargoLock), ParseCargoLock);
        Probe(Encoding.UTF8.GetBytes(Rust), bytes => _ = RustSource.Scan(TextFile.Decode(bytes)).ToList());
        Probe(Encoding.UTF8.GetBytes(Elixir), bytes => _ = MixTaskFinder.Scan(TextFile.Decode(bytes)).ToList());
        Probe(entry.ToBytes()[DigestLineLength..], ParseEntry);
        Probe(Pack(store, entry), bytes => Unpack(store, bytes));

        Assert.Empty(crashes);
    }

    public void Dispose() => _cacheFolder.Delete(recursive: true);

    private static CacheEntry CreateEntry(LocalStore store) =>
        new(
            Key,
            new("p", "t"),
            "/r",
            TimeSpan.Zero,
            [new OutputFile(new("p/out"), FileKind.Link, default, Link: "x")],
            store.PutBlob(write => write("[]"u8)),
            new StoredLog(Bytes: [1], Blob: null, HasColour: false)
        );

    private static void ParseMixLock(byte[] bytes) =>
        new MixLockSlice(new("mix.lock"), ["a"]).Read(new(new("mix.lock"), bytes));

    private static void ParseCargoLock(byte[] bytes) =>
        new CargoLockSlice(new("Cargo.lock"), "a").Read(new(new("Cargo.lock"), bytes));

    /// <summary>The digest is made to match, or the parser would never look at the damage.</summary>
    private static void ParseEntry(byte[] bytes) =>
        CacheEntry.Parse([.. Encoding.ASCII.GetBytes($"{Digest.Compute(bytes)}\n"), .. bytes]);

    private static byte[] Pack(LocalStore store, CacheEntry entry)
    {
        var packed = new MemoryStream();
        new RemoteArchive(store, null)
            .Pack(Key, entry, new Dictionary<Digest, string>(), new HashSet<Digest>())
            .CopyTo(packed.Write);
        return packed.ToArray();
    }

    private static void Unpack(LocalStore store, byte[] bytes)
    {
        using var archive = new Spool();
        archive.Append(bytes);
        new RemoteArchive(store, null).Unpack(Key, archive, _ => { }, _ => null);
    }
}
