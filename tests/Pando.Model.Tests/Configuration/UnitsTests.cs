using Pando.Model.Configuration;

namespace Pando.Model.Tests.Configuration;

public class UnitsTests
{
    [Theory]
    [InlineData("512", 512L)]
    [InlineData("1.5 kB", 1536L)]
    [InlineData("10GiB", 10_737_418_240L)]
    [InlineData("10 bits", null)]
    [InlineData("-1", null)]
    public void Sizes_count_in_powers_of_1024(string text, long? expected) =>
        Assert.Equal(expected, Units.ParseBytes(text));

    [Theory]
    [InlineData("90", 90.0)]
    [InlineData("500ms", 0.5)]
    [InlineData("1h 30m", 5400.0)]
    [InlineData("1w1d", 691_200.0)]
    [InlineData("0s", null)]
    [InlineData("1h30x", null)]
    [InlineData("99999999999s", null)]
    public void A_duration_is_the_sum_of_its_terms(string text, double? expectedSeconds) =>
        Assert.Equal(expectedSeconds, Units.ParseDuration(text)?.TotalSeconds);

    [Theory]
    [InlineData("3", 3)]
    [InlineData("None", 1)]
    [InlineData("infinite", int.MaxValue)]
    [InlineData("0", null)]
    public void Parallelism_is_a_count_or_a_keyword(string text, int? expected) =>
        Assert.Equal(expected, Units.ParseParallelism(text));
}
