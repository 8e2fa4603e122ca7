using System.Text;
using Pando.Ecosystems.Cargo;
using Pando.Ecosystems.Mix;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.EndToEnd.BadInput;

/// <summary>Damages each sort of file that pando parses, in seeded ways. Any answer will do, but for a crash.</summary>
public class MutationProperty
{
    private static readonly string[] Splinters =
    [
        "\"",
        "'",
        "`",
        "{",
        "}",
        "[",
        "]",
        "(",
        ")",
        "<",
        ">",
        ":",
        ",",
        "\\",
        "/",
        "*",
        "&a ",
        "@",
        "#",
        "=",
        "\n",
        " ",
        "\0",
        "..",
        "-1",
        "1e999",
        "99999999999",
        "null",
        "[]",
        "{}",
        "\"\"",
        "\\u0000",
        "\\ud800",
        "é",
        "${",
        "{{",
        "/*",
    ];

    [Fact]
    public void No_damaged_file_of_a_workspace_crashes_a_command()
    {
        using var repo = new Repo(SavedFilesTests.Files);
        var random = new Random(12);
        var crashes = new List<string>();
        foreach (var file in repo.Git("ls-files", "-z").Split('\0').Where(file => file is not ("" or ".gitignore")))
        {
            var original = File.ReadAllBytes(repo.PathOf(file));
            var reading = SavedFilesTests.Commands.FirstOrDefault(command =>
                command.Split(' ', '/').Contains(file.Split('/')[0])
            ) ?? (file == "VERSION" ? "release" : null);
            for (var round = 0; round < 14 * TestEffort.Factor; round++)
            {
                var damaged = Mutate(original, random);
                File.WriteAllBytes(repo.PathOf(file), damaged);
                var command = reading ?? (round % 4 == 0 ? "rules" : "run again --affected --dry-run");
                var outcome = repo.Pando([.. command.Split(' '), "--verbose"]);
                if (outcome.ExitCode > 2 || outcome.Err.Contains("has a bug"))
                    crashes.Add($"{command} with {file}: {Encoding.UTF8.GetString(damaged)}\n{outcome.Err}");
            }

            File.WriteAllBytes(repo.PathOf(file), original);
        }

        Assert.True(crashes.Count == 0, string.Join("\n\n", crashes));
    }

    [Fact]
    public void No_damaged_lockfile_source_or_entry_crashes_its_parser()
    {
        using var repo = new Repo(git: false);
        var random = new Random(12);
        var store = new LocalStore(repo.Cache);
        var key = Digest.Compute("key");
        var entry = new CacheEntry(
            key,
            new("p", "t"),
            "/r",
            TimeSpan.Zero,
            [new(new("p/out"), FileKind.Link, default, Link: "x")],
            store.PutBlob(write => write("[]"u8)),
            new([1], null, false)
        );
        var packed = new MemoryStream();
        new RemoteArchive(store, null)
            .Pack(key, entry, new Dictionary<Digest, string>(), new HashSet<Digest>())
            .CopyTo(packed.Write);

        (byte[] Sample, Action<byte[]> Parse)[] parsers =
        [
            (
                """%{"a": {:hex, :a, "1.0.0", "x", [:mix], [{:b, "~> 1", [hex: :b]}], "hexpm"}, "b": {:git, "u", "c", []},}"""u8.ToArray(),
                bytes => new MixLockSlice(new("mix.lock"), ["a"]).Read(new(new("mix.lock"), bytes))
            ),
            (
                "[[package]]\nname = \"a\"\nversion = \"1\"\ndependencies = [\"b 1 (s)\"]\n[[package]]\nname = \"b\"\nversion = \"1\"\nsource = \"s\""u8.ToArray(),
                bytes => new CargoLockSlice(new("Cargo.lock"), "a").Read(new(new("Cargo.lock"), bytes))
            ),
            (
                """#[path = "a.rs"] mod a; const X: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), r#"/b"#));"""u8.ToArray(),
                bytes => _ = RustSource.Scan(TextFile.Decode(bytes)).ToList()
            ),
            ("defmodule Mix.Tasks.A do\n  defmodule B do\n  end\nend"u8.ToArray(), bytes =>
                _ = MixTaskFinder.Scan(TextFile.Decode(bytes)).ToList()
            ),
            (entry.ToBytes()[65..], bytes =>
                CacheEntry.Parse([.. Encoding.ASCII.GetBytes($"{Digest.Compute(bytes)}\n"), .. bytes])
            ),
            (packed.ToArray(), bytes =>
            {
                using var parcel = new Spool();
                parcel.Append(bytes);
                new RemoteArchive(store, null).Unpack(key, parcel, _ => { }, _ => null);
            }),
        ];

        Assert.Empty(
            from parser in parsers
            from round in Enumerable.Range(0, 2000 * TestEffort.Factor)
            let damaged = Mutate(parser.Sample, random)
            let error = Record.Exception(() => parser.Parse(damaged))
            where error is not (null or InvalidDataException)
            select $"{Encoding.UTF8.GetString(damaged)}: {error}"
        );
    }

    /// <summary>
    /// Cuts, repeats or inserts a few bytes, or replaces a quoted text, which often leaves the syntax valid.
    /// </summary>
    private static byte[] Mutate(byte[] original, Random random)
    {
        var bytes = original.ToList();
        for (var edits = random.Next(1, 3); edits > 0; edits--)
        {
            var at = random.Next(bytes.Count + 1);
            var length = Math.Min(random.Next(1, 12), bytes.Count - at);
            var splinter = Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]);
            var open = bytes.IndexOf((byte)'"', at);
            var kind = random.Next(7);
            var close = open < 0 ? -1 : bytes.IndexOf((byte)'"', open + 1);
            (int From, int Length, byte[] Instead) edit = kind switch
            {
                0 => (at, length, []),
                1 => (at, 0, [.. bytes.GetRange(at, length)]),
                2 => (at, bytes.Count - at, []),
                3 or 4 when close > 0 => (open + 1, close - open - 1, splinter),
                5 when close > 0 => (open, close - open + 1, splinter),
                _ => (at, 0, splinter),
            };
            bytes.RemoveRange(edit.From, edit.Length);
            bytes.InsertRange(edit.From, edit.Instead);
        }

        return [.. bytes];
    }
}
