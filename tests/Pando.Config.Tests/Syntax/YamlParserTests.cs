using Pando.Config.Syntax;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Syntax;

public class YamlParserTests
{
    [Theory]
    [InlineData("", "null")]
    [InlineData("[1, '1', True, ~, 'null']", """[1,"1",true,null,"null"]""")]
    [InlineData("a: |\r\n  x\r\n  y\r\n", """{"a":"x\ny\n"}""")]
    [InlineData("a: &x [1]\nb: *x", """{"a":[1],"b":[1]}""")]
    [InlineData("<<: [{a: 1, b: 1}, {b: 2, c: 2}]\na: 0", """{"a":0,"b":1,"c":2}""")]
    public void YAML_becomes_a_tree(string yaml, string expected) => Assert.Equal(expected, ParseYaml(yaml).ToJson());

    [Theory]
    [InlineData("a: 1\na: 2", "f:2: 'a' is already set on line 1. Keep one of them.")]
    [InlineData("a: 1\n---\nb: 2", "f:3: a second YAML document starts here. Keep one.")]
    [InlineData("a: !dist", "f:1: a value that starts with ! must be quoted.")]
    [InlineData("a: *ts", "f:1: there is no anchor 'ts'. Quote a value that starts with *.")]
    [InlineData("[a]: 1", "f:1: a key must be text.")]
    public void A_mistake_is_reported_with_its_line(string yaml, string expected) =>
        Assert.Equal(expected, CatchError(() => ParseYaml(yaml)));

    [Fact]
    public void An_unclosed_bracket_is_a_syntax_error() =>
        Assert.Contains("this is not valid YAML.", CatchError(() => ParseYaml("a: [1\nb: 2")));

    [Fact]
    public void Aliases_cannot_multiply_without_limit()
    {
        var levels = Enumerable.Range(1, 30).Select(level => $"&a{level} [*a{level - 1}, *a{level - 1}]");

        Assert.Equal(
            "f:1: the aliases of this file stand for more than 1,000,000 values, which is pando's limit.",
            CatchError(() => ParseYaml($"[&a0 x, {string.Join(", ", levels)}]"))
        );
    }

    [Fact]
    public void Nesting_through_an_alias_counts_towards_the_depth_limit()
    {
        static string Nest(string value) => new string('[', 150) + value + new string(']', 150);

        Assert.Equal(
            "f:2: this is nested more than 200 deep, which is pando's limit.",
            CatchError(() => ParseYaml($"a: &deep {Nest("x")}\nb: {Nest("*deep")}"))
        );
    }

    [Fact]
    public void A_lockfile_may_have_several_documents() =>
        Assert.Equal(["{a: 1}", "{b: 2}"], YamlParser.ParseAll(new SourceFile("f", "a: 1\n---\nb: 2")).Select(Print));
}
