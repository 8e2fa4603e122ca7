using Pando.Platform.Processes;

namespace Pando.Platform.Tests.Processes;

public class EnvironmentTests
{
    [Theory]
    [InlineData("https://me:p/w@host/a", "https://******@host/a")]
    [InlineData("at https://host/a?key=1 now", "at https://host/a?***** now")]
    [InlineData("remote: me:pw@host", "remote: *****@host")]
    [InlineData("https://host/@scope/a", "https://host/@scope/a")]
    public void Secrets_in_a_URL_are_masked_in_place(string text, string expected) =>
        Assert.Equal(expected, Secrets.MaskUrls(text));

    [Fact]
    public void Withholding_a_secret_that_is_set_turns_the_remote_cache_off()
    {
        var variables = new Dictionary<string, string> { ["KEY"] = "secret" };

        InheritedEnvironment.RemoveSecrets(variables, ["OTHER"]);
        Assert.Equal(["KEY"], variables.Keys);

        InheritedEnvironment.RemoveSecrets(variables, ["KEY"]);
        Assert.Equal([KeyValuePair.Create("PANDO_REMOTE_MODE", "off")], variables);
    }

    [Fact]
    public void A_command_sets_and_unsets_variables()
    {
        var variables = new Dictionary<string, string> { ["MODE"] = "debug" }.WithChanges(
            ("MODE", "release"),
            ("PATH", null)
        );

        var environment = new Command(["make"], "/", variables).BuildEnvironment();

        Assert.Equal("release", environment["MODE"]);
        Assert.False(environment.ContainsKey("PATH"));
    }
}
