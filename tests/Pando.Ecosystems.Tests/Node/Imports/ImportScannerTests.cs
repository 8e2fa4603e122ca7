using Pando.Ecosystems.Node.Imports;

// The analyzers refuse "Imports" in the namespace of a public type, because it is a keyword of Visual Basic.
namespace Pando.Ecosystems.Tests.Node;

public class ImportScannerTests
{
    [Theory]
    [InlineData("import a, * as b from 'x'; export { c } from \"y\"", "x y")]
    [InlineData("f(...require('x'), import(`y`))", "x y")]
    [InlineData("/* import 'a' */ // import 'b'\nimport 'x'", "x")]
    [InlineData("const s = 'import \\'a\\'', t = `${ {k: require('x')} } import 'b'`", "x")]
    [InlineData("return /[/']import 'a'/.test(require('x'))", "x")]
    [InlineData("a / require('x') / 2", "x")]
    [InlineData("<p>It's at http://a.test/*.ts {import(`x`)}</p>", "x")]
    [InlineData("db.import('a'); db.require('b'); const from = 1; from\n'c'; import('')", "")]
    [InlineData("import(`./${name}.js`)", "")]
    [InlineData("import 'x'; import 'unclosed", "x")]
    public void Only_a_literal_in_code_is_an_import(string source, string specifiers) =>
        Assert.Equal(specifiers, string.Join(' ', new ImportScanner(source).Scan().Select(import => import.Text)));

    [Fact]
    public void An_import_has_the_line_of_its_specifier()
    {
        var source = "import {\r\n  a,\r\n} from 'x'\r\nconst s = 'one \\\r\ntwo'; require('y')";

        Assert.Equal([new("x", 3), new("y", 5)], new ImportScanner(source).Scan());
    }

    [Fact]
    public void A_component_is_scanned_only_where_it_has_code()
    {
        var component = """
            <p>import 'a' /*</p>
            <!-- <script>import 'b'</script> -->
            <script lang="ts">
            import 'x' /* A comment. */
            </script>
            """;

        Assert.Equal([new("x", 4)], ImportScanner.ScanComponent(component));
    }
}
