using System.Text;
using Pando.Platform.Files;
using Pando.Reporting;

namespace Pando.Tests.Reporting;

/// <summary>The parser reports only files that exist, so these tests need a real folder.</summary>
public sealed class DiagnosticParserTests : IDisposable
{
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("pando-test-");

    public DiagnosticParserTests()
    {
        _folder.CreateSubdirectory("inner");
        foreach (var file in "A.cs a.ts a.go a.py a.rs a.ex".Split(' '))
            File.WriteAllText(Path.Join(_folder.FullName, file), "");
    }

    [Theory]
    [InlineData("A.cs(3,7): error CS1002: ; expected [/x/A.csproj]", "A.cs:3:7 error CS1002: ; expected")]
    [InlineData("A.cs(3): warning CS0168: unused\r\n", "A.cs:3:0 warning CS0168: unused")]
    [InlineData("a.ts:4:2 - error TS2304: no name", "a.ts:4:2 error TS2304: no name")]
    [InlineData("vet: ./a.go:5:1: undefined: x", "a.go:5:1 error undefined: x")]
    [InlineData("a.py:6: error: wrong type", "a.py:6:0 error wrong type")]
    [InlineData("** (CompileError) a.ex:7: no function", "a.ex:7:0 error no function")]
    public void The_place_and_the_message_may_share_a_line(string output, string expected) =>
        Assert.Equal([expected], Parse(output));

    [Theory]
    [InlineData("error[E0425]: no value\n --> a.rs:2:5\n  |\n ::: a.rs:9:1\n", "a.rs:2:5 error no value")]
    [InlineData("    warning: x is unused\n    │\n    └─ a.ex:3:9: A.f/0\n", "a.ex:3:9 warning x is unused")]
    public void The_place_may_follow_some_lines_below(string output, string expected) =>
        Assert.Equal([expected], Parse(output));

    [Fact]
    public void A_path_may_start_in_a_folder_above() =>
        Assert.Equal(["a.go:1:2 error wrong"], Parse("a.go:1:2: wrong", subfolder: "inner"));

    [Fact]
    public void A_repeated_diagnostic_counts_once() =>
        Assert.Equal(["a.go:1:2 error wrong"], Parse("a.go:1:2: wrong\na.go:1:2: wrong\n"));

    [Theory]
    [InlineData("absent.go:1:2: wrong")]
    [InlineData("a\0.go:1:2: wrong")]
    [InlineData("error: no place follows")]
    public void A_line_that_names_no_existing_file_is_no_diagnostic(string output) => Assert.Empty(Parse(output));

    public void Dispose() => _folder.Delete(recursive: true);

    private string[] Parse(string output, string subfolder = "")
    {
        using var spool = new Spool();
        spool.Append(Encoding.UTF8.GetBytes(output));
        return [.. DiagnosticParser.Parse(spool, Path.Join(_folder.FullName, subfolder)).Select(Describe)];
    }

    private string Describe(Diagnostic diagnostic)
    {
        var file = Path.GetRelativePath(_folder.FullName, diagnostic.File!);
        var severity = diagnostic.IsError ? "error" : "warning";
        return $"{file}:{diagnostic.Line}:{diagnostic.Column} {severity} {diagnostic.Message}";
    }
}
