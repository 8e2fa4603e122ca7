using Pando.Config.Blaze;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Blaze;

public class BlazeTemplateTests
{
    private const string Data = "{n: 2, zero: 0, html: '<b>', list: [a, b], map: {x: 1, y: 2}, empty: []}";

    [Theory]
    [InlineData("{{html}} {{{ map.x }}} {{list.[1]}}", "<b> 1 b")]
    [InlineData("{{list}} {{map}}", "[a, b] [object]")]
    [InlineData("a {{~n~}} b", "a2b")]
    [InlineData("\\{{n}}{{! note }}{{!-- }} --}}", "{{n}}")]
    [InlineData("{{#if zero}}a{{else if empty}}b{{else}}c{{/if}}", "c")]
    [InlineData("{{#unless missing}}{{#if n}}a{{else}}b{{/if}}{{else}}c{{/unless}}", "a")]
    [InlineData("{{#each map}}{{@key}}={{this}}{{#unless @last}},{{/unless}}{{/each}}", "x=1,y=2")]
    [InlineData("{{#with map}}{{x}}{{../n}}{{@root.zero}}{{/with}}", "120")]
    [InlineData("{{and (eq n \"2\") (not (lt n 2)) (gte n 2)}}", "true")]
    [InlineData("{{len list}} {{lookup map 'y'}} {{len (random 7)}}", "2 2 7")]
    public void A_template_is_filled_in(string template, string expected) => Assert.Equal(expected, Render(template));

    [Theory]
    [InlineData("{{map.z}}", "'map.z' has no value here.")]
    [InlineData("{{#if n}}a", "the block 'if n' is not closed, or is not a plain if, unless, each or with.")]
    [InlineData("{{upper n}}", "there is no helper 'upper' that takes these arguments.")]
    [InlineData("{{gt html 1}}", "there is no helper 'gt' that takes these arguments.")]
    public void A_mistake_is_an_error(string template, string expected) =>
        Assert.Equal($"f:1: {expected}", CatchError(() => Render(template)));

    [Fact]
    public void Nesting_is_limited() =>
        Assert.Equal(
            "f:1: this template has more than 200 blocks and brackets, which is pando's limit.",
            CatchError(() => Render("{{not " + new string('(', 201) + "}}"))
        );

    private static string Render(string template)
    {
        var disk = new FakeDisk();
        var data = ParseYaml(Data);
        var reader = new ConfigReader(disk.Root, disk.CreateNotices());
        var scope = new BlazeScope(reader, data, JsonnetLibraries: [], new Dictionary<string, string>());
        return new BlazeTemplate(template, data.Location, scope).Render();
    }
}
