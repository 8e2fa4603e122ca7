namespace Pando.Config.Tests;

public class WebFrameworkTests
{
    [Theory]
    [InlineData("npx vite@5 build && vite preview", "VITE_*")]
    [InlineData("./node_modules/.bin/next build; astro check", "NEXT_PUBLIC_* PUBLIC_*")]
    [InlineData("invite nextjs", "")]
    public void A_framework_is_found_by_a_whole_word_of_a_command(string command, string expectedVariables)
    {
        var frameworks = new List<WebFramework>();

        WebFramework.AddFromCommand(command, frameworks);

        Assert.Equal(expectedVariables, string.Join(' ', frameworks.SelectMany(framework => framework.Variables)));
    }
}
