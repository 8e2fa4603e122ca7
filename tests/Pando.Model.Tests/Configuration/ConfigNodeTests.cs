using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class ConfigNodeTests
{
    [Theory]
    [InlineData("{'a':1,'b':2}", "{'c':3,'a':4}", "{'a':4,'b':2,'c':3}")]
    [InlineData("{'a':{'x':1}}", "{'a':{'y':2}}", "{'a':{'x':1,'y':2}}")]
    [InlineData("{'a':[1,2]}", "{'a':[3]}", "{'a':[3]}")]
    [InlineData("{'a':{'x':1}}", "{'a':false}", "{'a':false}")]
    public void Maps_merge_by_key_and_other_values_replace(string earlier, string later, string expected) =>
        Assert.Equal(expected, Nodes.Print(ConfigNode.Merge(Nodes.Parse(earlier), Nodes.Parse(later))));

    [Fact]
    public void A_list_can_ask_to_be_appended()
    {
        var tags = ListNode.FromTexts(Nodes.Nowhere, ["b"]) with { AppendsOnMerge = true };

        var merged = ConfigNode.Merge(Nodes.Parse("{'tags':['a']}"), MapNode.Create(Nodes.Nowhere, ("tags", tags)));

        Assert.Equal("{'tags':['a','b']}", Nodes.Print(merged));
    }

    [Theory]
    [InlineData("TRUE", false, "true")]
    [InlineData("-1.5E3", false, "-1.5e3")]
    [InlineData("007", false, "\"007\"")]
    [InlineData("1", true, "\"1\"")]
    [InlineData(null, false, "null")]
    public void Only_unquoted_text_becomes_a_JSON_literal(string? text, bool isQuoted, string expected) =>
        Assert.Equal(expected, new ScalarNode(Nodes.Nowhere, text, isQuoted).ToJson());

    [Fact]
    public void Flattening_keeps_the_structure_that_cache_keys_hash() =>
        Assert.Equal(["{", "a", "[", "=1", "=x", "]", "}"], Nodes.Parse("{'a':[1,'x']}").Flatten());
}
