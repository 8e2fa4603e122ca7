using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

public class CacheEntryTests
{
    private static readonly Digest Hash = Digest.Compute("any");

    private static readonly string Json = $$"""
        {"version":1,"key":"{{Hash}}","project":"lib","task":"build","root":"/repo","durationMs":1500,
        "storedAt":"2020-06-01T00:00:00Z","parts":"{{Hash}}","log":{"bytes":"aGk=","blob":null,"colour":true},
        "outputs":[{"path":"lib/run","kind":"executable","digest":"{{Hash}}","mode":493,"size":3,"copy":true},
        {"path":"lib/to","kind":"link","digest":"{{Hash}}","mode":0,"size":0,"link":"run","found":true,
        "untouched":true}]}
        """.ReplaceLineEndings("");

    private static readonly OutputFile[] Outputs =
    [
        new(new("lib/run"), FileKind.Executable, Hash, 0b111_101_101, Size: 3, Traits: OutputTraits.CopyOfInput),
        new(new("lib/to"), FileKind.Link, Hash, Link: "run", Traits: OutputTraits.Preexisting | OutputTraits.Untouched),
    ];

    [Fact]
    public void An_entry_is_a_checksum_line_and_then_JSON()
    {
        var task = new TaskId("lib", "build");
        var log = new StoredLog("hi"u8.ToArray(), Blob: null, HasColour: true);
        var entry = new CacheEntry(Hash, task, "/repo", TimeSpan.FromSeconds(1.5), Outputs, Hash, log)
        {
            StoredAt = new DateTime(2020, 6, 1, 0, 0, 0, DateTimeKind.Utc),
        };

        Assert.Equal($"{Digest.Compute(Json)}\n{Json}", Encoding.UTF8.GetString(entry.ToBytes()));
    }

    [Fact]
    public void Parsing_loses_nothing()
    {
        var bytes = AddChecksum(Json);

        var entry = CacheEntry.Parse(bytes)!;

        Assert.Equal(Outputs, entry.Outputs);
        Assert.Equal(bytes, entry.ToBytes());
    }

    [Theory]
    [InlineData("\"version\":1", "\"version\":2")]
    [InlineData("\"task\":\"build\"", "\"task\":null")]
    [InlineData("\"kind\":\"link\"", "\"kind\":\"socket\"")]
    [InlineData("\"key\":\"", "\"key\":\"zz")]
    [InlineData("1500", "\"soon\"")]
    [InlineData("1500", "9223372036854775807")]
    [InlineData("}]}", "}]")]
    public void An_entry_in_another_format_is_rejected(string text, string replacement) =>
        Assert.Null(CacheEntry.Parse(AddChecksum(Json.Replace(text, replacement))));

    [Fact]
    public void An_entry_whose_bytes_have_changed_is_rejected()
    {
        var text = $"{Digest.Compute(Json)}\n{Json}";
        string[] damagedTexts =
        [
            "",
            text[..^1],
            text.Replace("/repo", "/else"),
            text.Replace("\n", "\r\n"),
            "\uFEFF" + text,
        ];

        Assert.All(damagedTexts, damaged => Assert.Null(CacheEntry.Parse(Encoding.UTF8.GetBytes(damaged))));
    }

    private static byte[] AddChecksum(string json) => Encoding.UTF8.GetBytes($"{Digest.Compute(json)}\n{json}");
}
