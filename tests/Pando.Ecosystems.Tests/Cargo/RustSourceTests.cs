using Pando.Ecosystems.Cargo;

namespace Pando.Ecosystems.Tests.Cargo;

public class RustSourceTests
{
    [Theory]
    [InlineData("""const A: &str = include_str!("../a.txt");""", "../a.txt")]
    [InlineData("include_bytes!(\r\n  r#\"a.bin\"#\r\n)", "a.bin")]
    [InlineData("""include!(concat!(env!("CARGO_MANIFEST_DIR"), "/a.rs"));""", "$CARGO_MANIFEST_DIR/a.rs")]
    [InlineData("""include!(concat!(env!("CARGO_MANIFEST_DIR"), "\\a.rs"));""", "$CARGO_MANIFEST_DIR/a.rs")]
    [InlineData("""#[cfg_attr(unix, path = "unix")] mod os {}""", "unix")]
    public void An_included_file_is_found(string code, string path) =>
        Assert.Equal(path, Assert.Single(RustSource.Scan(code)).Text);

    [Fact]
    public void Only_a_module_without_a_body_is_in_another_file()
    {
        Assert.Equal([RustSource.HasModules], RustSource.Scan("mod a;"));
        Assert.Empty(RustSource.Scan("mod a {} include_str!(\"never closed"));
    }
}
