namespace Pando.Config.Tests.Turbo;

public class FrameworkInferenceTests
{
    [Theory]
    [InlineData("vite astro", "PUBLIC_*")]
    [InlineData("vite @sveltejs/kit", "VITE_* PUBLIC_*")]
    [InlineData("nuxt", "NITRO_* SERVER_* NUXT_*")]
    [InlineData("vitest react", "")]
    public void Turbo_infers_the_first_framework_that_fits(string packages, string expected) =>
        Assert.Equal(expected, string.Join(' ', WebFramework.InferTurboVariables(packages.Split(' '))));
}
