using Pando.Ecosystems.Node.Imports;

namespace Pando.Ecosystems.Tests.Node;

public class SourceImportTests
{
    [Theory]
    [InlineData("import a, { b as c } from 'x'; import 'y'", "x y")]
    [InlineData("import type {\r\n  A,\r\n} from \"x\"\nexport * as n from 'y'", "x y")]
    [InlineData("const a = require('x'), b = await import(`y`, { with: {} }); f({ ...require('z') })", "x y z")]
    [InlineData(
        "// import 'a'\n/* require('b') */ const s = \"import 'c'\", t = `require('d') ${require('x')} import('e')`",
        "x"
    )]
    [InlineData("const r = /['`]import 'a'/; import('x'); const q = a / 2 + require('y') / 3", "x y")]
    [InlineData("const e = <p>It's from 'a'</p>;\nimport('x')", "x")]
    [InlineData("db.import('a'); cache.require('b'); Array.from('c'); import(`./${name}`); import.meta.url", "")]
    [InlineData(
        "const e = <p>See https://a.test {import('x')} and src/*.ts, or `</p>;\nimport('y'); /* import('a') */",
        "x y"
    )]
    [InlineData("f(a/*\r\nimport('a') */); import('x')", "x")]
    [InlineData("import('x'); `unclosed ${ \\", "x")]
    public void Only_code_imports(string source, string expected) =>
        Assert.Equal(expected, string.Join(' ', new ImportScanner(source).Scan().Select(mention => mention.Text)));

    [Fact]
    public void The_markup_of_a_component_hides_no_import() =>
        Assert.Equal(
            [new("w", 2), new("x", 6), new("y", 8)],
            ImportScanner.ScanComponent(
                "---\nimport 'w'\n---\n<p>A /* and a `</p><!-- <script>import 'a'</script> -->\n"
                    + "<script lang=\"ts\" generics=\"T extends A<B>\">\n"
                    + "import x from 'x'\n</script>\n{#await import('y')} ` */"
            )
        );
}
