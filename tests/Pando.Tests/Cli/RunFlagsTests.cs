using Pando.Cli.Flags;
using static Pando.Tests.Cli.CommandLines;

namespace Pando.Tests.Cli;

public class RunFlagsTests
{
    [Theory]
    [InlineData("run", null)]
    [InlineData("run -j 3", "3")]
    [InlineData("run -j infinite", "infinite")]
    public void Parallelism_becomes_a_setting(string line, string? expected) =>
        Assert.Equal(expected, RunFlags.GetSettings(Parse(line))["settings"]!["parallelism"]?.Text);

    [Fact]
    public void A_parallelism_of_zero_is_an_error() =>
        Assert.Equal(
            "--parallelism cannot be '0'. It takes a number from 1, all, infinite or none.",
            CatchError(() => RunFlags.GetSettings(Parse("run -j 0")))
        );

    [Theory]
    [InlineData("run --property A=1 --property configuration=Release", "Release")]
    [InlineData("run --property A=1 --property Configuration=Release -c Debug", "Debug")]
    public void The_Configuration_property_is_the_configuration_unless_the_flag_is_given(string line, string expected)
    {
        var dotnet = RunFlags.GetSettings(Parse(line))["dotnet"]!;

        Assert.Equal(expected, dotnet["configuration"]!.Text);
        Assert.Equal(["A=1"], dotnet["properties"]!.Entries.Select(entry => $"{entry.Key}={entry.Value.Text}"));
    }
}
