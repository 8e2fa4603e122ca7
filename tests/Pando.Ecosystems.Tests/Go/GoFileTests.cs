using System.Text;
using Pando.Ecosystems.Go;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Go;

public class GoFileTests
{
    private const string Manifest = """
        module "example.com/app" // a comment
        future directive
        exclude ()
        require (
            example.com/a v1.0.0 // indirect
        )
        replace example.com/a => ../a
        replace example.com/b v2.0.0 => example.com/fork v3.0.0
        """;

    [Theory]
    [InlineData("", "\n")]
    [InlineData("\uFEFF", "\r\n")]
    public void Directives_are_read_alone_and_in_blocks(string start, string lineEnd)
    {
        var file = Parse(start + Manifest.Replace("\n", lineEnd));

        Assert.Null(file.Problem);
        Assert.Equal("example.com/app", file.ModulePath);
        Assert.Equal([new PackageReference("example.com/a", "v1.0.0")], file.Requirements);
        Assert.Equal(
            [new GoReplacement("example.com/a", null, "../a"), new GoReplacement("example.com/b", "v2.0.0", null)],
            file.Replacements
        );
    }

    [Theory]
    [InlineData("module a\nrequire b\nuse", "go.mod:2: this is not a valid directive: require b")]
    [InlineData("module a\nreplace b =>", "go.mod:2: this is not a valid directive: replace b =>")]
    [InlineData("module a\nrequire (", "go.mod: its 'require (' is never closed.")]
    public void The_first_mistake_is_reported_and_the_rest_is_still_read(string text, string problem)
    {
        var file = Parse(text);

        Assert.Equal(problem, file.Problem);
        Assert.Equal("a", file.ModulePath);
    }

    [Theory]
    [InlineData("package a\r\nimport (\r\n  x \"b/c\" // \"no\"\r\n)\r\nvar s = \"no\"", "b/c")]
    [InlineData("//go:embed all:static \"a b\"\nvar files embed.FS", "embed static|embed a b")]
    [InlineData("//go:build tools\npackage a\nimport _ `b`", "b|go:build ")]
    [InlineData("import \"never closed", "")]
    public void A_source_file_gives_its_imports_embeds_and_constraint(string code, string expected) =>
        Assert.Equal(expected, string.Join('|', GoSource.Scan(code).Select(match => match.Text)));

    [Theory]
    [InlineData("module b\nrequire used v1\nrequire other v2", "used in b/go.mod v1")]
    [InlineData("require (", "b/go.mod (all of it counts, since it cannot be read)")]
    public void Only_a_siblings_lines_about_used_modules_count(string text, string expected)
    {
        var slice = new GoSiblingSlice(new WorkspacePath("b/go.mod"), new HashSet<string> { "used" });

        Assert.Equal([expected], slice.ReadText(text).Describe());
    }

    [Fact]
    public void Only_the_checksums_of_used_modules_count()
    {
        var slice = new GoWorkSumSlice(new WorkspacePath("go.work.sum"), new HashSet<string> { "used" });
        var hash = slice.ReadText("used v1 a\nother v1 b").ComputeHash();

        Assert.Equal(hash, slice.ReadText("used v1 a\r\nother v2 c\r\n").ComputeHash());
        Assert.NotEqual(hash, slice.ReadText("used v1 changed\nother v1 b").ComputeHash());
    }

    private static GoFile Parse(string text) => GoFile.Parse("go.mod", Encoding.UTF8.GetBytes(text));
}
