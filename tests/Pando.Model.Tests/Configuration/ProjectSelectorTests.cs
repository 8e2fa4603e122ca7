using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class ProjectSelectorTests
{
    [Theory]
    [InlineData("{}", true)]
    [InlineData("{'include':['shop-.*']}", true)]
    [InlineData("{'include':['shop']}", false)]
    [InlineData("{'include':['shop-.*'],'exclude':['.*api']}", false)]
    [InlineData("{'tags':['web','public'],'kinds':['node']}", true)]
    [InlineData("{'tags':['web']}", false)]
    [InlineData("{'tags':['public'],'kinds':['go']}", false)]
    public void A_project_must_match_every_key(string json, bool expected) =>
        Assert.Equal(expected, new ProjectSelector(Nodes.Parse(json)).Matches("shop-api", ["public"], "node"));

    [Theory]
    [InlineData("a|b", true)]
    [InlineData("a)(b", false)]
    [InlineData("(?x)a#", false)]
    public void An_expression_must_be_valid_both_alone_and_anchored(string text, bool expected) =>
        Assert.Equal(expected, ProjectSelector.IsValidRegex(text));
}
