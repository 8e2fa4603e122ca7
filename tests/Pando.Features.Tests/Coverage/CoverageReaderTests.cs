using Pando.Features.Coverage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Coverage;

/// <summary>The reader takes a report from the real disk, so each is written to a temporary folder.</summary>
public class CoverageReaderTests
{
    private readonly FakeRepo _repo = new FakeRepo("lib:").Write("lib/src/a.js", "");

    [Fact]
    public void LCOV_is_read_with_a_byte_order_mark_and_CRLF() =>
        Assert.Equal(
            ["lib/src/a.js:1=2", "lib/src/a.js:3=0"],
            Read("\uFEFFTN:\r\nSF:src/a.js\r\nFN:1,f\r\nDA:1,2,hash\r\nDA:3,0\r\nDA:1,1\r\nend_of_record\r\n")
        );

    [Theory]
    [InlineData("1.5e3", 1500)]
    [InlineData("-7", 7)]
    [InlineData("1e300", 1_000_000_000_000_000)]
    public void An_odd_hit_count_is_still_a_count(string text, long expected) =>
        Assert.Equal([$"lib/src/a.js:1={expected}"], Read($"SF:src/a.js\nDA:1,{text}\nend_of_record"));

    [Theory]
    [InlineData("lib/src/a.js")]
    [InlineData("/other-machine/checkout/lib/src/a.js")]
    [InlineData(@"D:\agent\LIB\src\A.js")]
    [InlineData("file:///other%20machine/lib/src/a.js")]
    public void A_path_from_elsewhere_is_matched_to_the_source(string path) =>
        Assert.Equal(["lib/src/a.js:1=1"], Read($"SF:{path}\nDA:1,1\nend_of_record"));

    [Fact]
    public void A_report_with_no_known_file_gives_a_warning()
    {
        Assert.Empty(Read("SF:node_modules/lib/src/a.js\nDA:1,1\nend_of_record"));
        Assert.EndsWith("The first is node_modules/lib/src/a.js", Assert.Single(_repo.Disk.Warnings));
    }

    [Fact]
    public void A_block_of_a_Go_profile_covers_each_of_its_lines() =>
        Assert.Equal(["lib/src/a.js:2=5", "lib/src/a.js:3=5"], Read("mode: set\r\nsrc/a.js:2.10,3.4 1 5\r\n"));

    [Fact]
    public void Cobertura_paths_start_at_the_sources_of_the_report()
    {
        const string Report = """
            <coverage>
              <sources><source> /other-machine/lib/src </source></sources>
              <class filename="a.js"><lines><line number="4" hits="3" /></lines></class>
            </coverage>
            """;

        Assert.Equal(["lib/src/a.js:4=3"], Read("\uFEFF\r\n" + Report));
    }

    [Theory]
    [InlineData("SF:a\nDA:x,1", ":2: this is not LCOV")]
    [InlineData("DA:1,1", ":1: this is not LCOV")]
    [InlineData("hello", ":1: this is not LCOV")]
    [InlineData("SF:a\nDA:1,1", " is cut short")]
    [InlineData("mode: set\noops", ":2: this is no line of a Go profile")]
    [InlineData("<coverage clover='1' />", " is XML, but not Cobertura")]
    [InlineData("<coverage>\n<line number='1' hits='1' /></coverage>", ":2: a line needs a number")]
    [InlineData("<coverage>", ":1: this is not valid XML")]
    public void A_damaged_report_is_an_error(string text, string expected) =>
        Assert.Contains($"report{expected}", Assert.Throws<UsageException>(() => Read(text)).Message);

    private string[] Read(string text)
    {
        using var folder = TemporaryFolder.Create();
        var file = Path.Join(folder.Path, "report");
        File.WriteAllText(file, text);

        using var workspace = _repo.Open();
        var hits = new CoverageReader(workspace).Read(file, new WorkspacePath("lib"));
        return
        [
            .. hits.Files.SelectMany(source => source.Value.Select(line => $"{source.Key}:{line.Key}={line.Value}")),
        ];
    }
}
