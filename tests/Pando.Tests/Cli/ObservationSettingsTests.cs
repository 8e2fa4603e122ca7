using Pando.Cli.Flags;
using static Pando.Tests.Cli.CommandLines;

namespace Pando.Tests.Cli;

public class ObservationSettingsTests
{
    [Theory]
    [InlineData("run", null, null)]
    [InlineData("run", "", null)]
    [InlineData("run", "Required", "required")]
    [InlineData("why a --observe OFF", "required", "off")]
    public void The_flag_overrides_the_variable(string line, string? variable, string? expected) =>
        Assert.Equal(expected, ObservationSettings.GetMode(Parse(line), _ => variable));

    [Theory]
    [InlineData("run", "", null)]
    [InlineData("run", "1", true)]
    [InlineData("run", "False", false)]
    [InlineData("check --auto-cache", "0", true)]
    public void Automatic_caching_is_a_switch(string line, string variable, bool? expected) =>
        Assert.Equal(expected, ObservationSettings.GetAutoCache(Parse(line), _ => variable));

    [Fact]
    public void A_bad_variable_is_an_error()
    {
        Assert.Equal(
            "PANDO_OBSERVE cannot be 'on'. It takes auto, required or off.",
            CatchError(() => ObservationSettings.GetMode(Parse("run"), _ => "on"))
        );
        Assert.Equal(
            "PANDO_AUTO_CACHE cannot be 'on'. It takes 1, true, 0 or false.",
            CatchError(() => ObservationSettings.GetAutoCache(Parse("run"), _ => "on"))
        );
    }
}
