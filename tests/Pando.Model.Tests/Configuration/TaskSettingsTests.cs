using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class TaskSettingsTests
{
    [Theory]
    [InlineData("{'command':'a','enabled':false}", "{'cwd':'x'}", "{'command':'a','enabled':false,'cwd':'x'}")]
    [InlineData("{'command':'a','enabled':false,'cwd':'x'}", "{'commands':['b']}", "{'cwd':'x','commands':['b']}")]
    [InlineData("{'executor':'a','options':1}", "{'command':'b'}", "{'command':'b'}")]
    [InlineData("{'executor':'a','options':1,'path':'p'}", "{'executor':'b'}", "{'options':1,'executor':'b'}")]
    public void A_new_action_drops_only_the_keys_of_the_old_one(string earlier, string later, string expected) =>
        Assert.Equal(expected, Nodes.Print(TaskSettings.Merge(Parse(earlier), Parse(later))!.Node));

    [Fact]
    public void The_same_pair_is_merged_only_once()
    {
        var earlier = Parse("{'command':'a'}");
        var later = Parse("{'cwd':'x'}");

        Assert.Same(TaskSettings.Merge(earlier, later), TaskSettings.Merge(earlier, later));
    }

    [Theory]
    [InlineData("{}", null)]
    [InlineData("{'cache':false}", false)]
    [InlineData("{'cache':{'portable':true}}", true)]
    public void A_map_of_cache_settings_turns_the_cache_on(string json, bool? expected) =>
        Assert.Equal(expected, Parse(json).Cache);

    private static TaskSettings Parse(string json) => new(Nodes.Parse(json));
}
