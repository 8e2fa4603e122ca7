using Pando.Config.Turbo;

namespace Pando.Config.Tests.Turbo;

public class DoubleStarTests
{
    [Theory]
    [InlineData("src/**.ts", "src/**/*.ts")]
    [InlineData("!**.md", "!**/*.md")]
    [InlineData("dist**", "dist** dist*/**")]
    [InlineData("$TURBO_ROOT$/a/**/*", "//a/**/*")]
    public void Two_stars_cross_folders_even_inside_a_name(string pattern, string expected) =>
        Assert.Equal(expected, string.Join(' ', TurboPatterns.Translate(pattern)));
}
