using System.Text;
using Pando.Ecosystems.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Common;

public class TomlTests
{
    private static readonly WorkspacePath Manifest = new("Cargo.toml");

    [Fact]
    public void A_byte_order_mark_and_CRLF_are_accepted()
    {
        var file = TomlFile.Parse(Manifest, Encoding.UTF8.GetBytes("\uFEFF[package]\r\nname = \"app\"\r\n"));

        Assert.Null(file.Problem);
        Assert.Equal("app", file.Tree["package"]?["name"]?.Text);
    }

    [Theory]
    [InlineData("[package\nname = \"app\"", "app")]
    [InlineData("[package\r\n  name='app' # comment\r\n", "app")]
    [InlineData("[package\nsurname = \"app\"", null)]
    public void A_broken_file_is_empty_but_keeps_its_name(string text, string? name)
    {
        var file = TomlFile.Parse(Manifest, Encoding.UTF8.GetBytes(text));

        Assert.StartsWith("Cargo.toml:1: ", file.Problem);
        Assert.Empty(file.Tree.Entries);
        Assert.Equal(name, file.FindNameInText());
    }

    [Fact]
    public void A_slice_holds_only_the_picked_values_in_order_of_their_keys()
    {
        var slice = new TomlSlice(Manifest, [], tree =>
            [new TomlValue("missing", tree["missing"]), .. TomlValue.PickFromTable(tree["t"], "t.", key => key != "x")]
        );

        var parts = slice.ReadText("[t]\nb = 1\na = 2\nx = 3");

        Assert.Equal(["t.a in Cargo.toml", "t.b in Cargo.toml"], parts.Describe());
        Assert.Equal(parts.ComputeHash(), slice.ReadText("[t]\na = 2\nb = 1\nx = 4").ComputeHash());
        Assert.NotEqual(parts.ComputeHash(), slice.ReadText("[t]\nb = 9\na = 2\nx = 3").ComputeHash());
    }
}
