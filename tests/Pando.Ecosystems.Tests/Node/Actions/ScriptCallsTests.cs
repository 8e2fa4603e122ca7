using Pando.Ecosystems.Node.Actions;

namespace Pando.Ecosystems.Tests.Node.Actions;

public class ScriptCallsTests
{
    [WindowsTheory]
    [InlineData("call NPM.cmd run lint")]
    [InlineData("@npm run lint")]
    [InlineData("echo don't && npm run lint")]
    public void A_script_for_cmd_reaches_another(string script)
    {
        var scripts = new Dictionary<string, string> { ["build"] = script, ["lint"] = "eslint ." };

        Assert.Contains("eslint .", ScriptCalls.FindReachableTexts(["build"], scripts));
    }

    [Theory]
    [InlineData("npm run lint", "echo pre|eslint .")]
    [InlineData("run-p 'test:*'", "jest|playwright test")]
    [InlineData("concurrently \"npm:test:unit\" \"yarn test:e2e\"", "jest|playwright test")]
    [InlineData("echo lint", "")]
    [InlineData("npm run build", "")]
    public void A_script_reaches_those_that_it_starts_by_name(string script, string otherTexts)
    {
        var scripts = new Dictionary<string, string>
        {
            ["build"] = script,
            ["lint"] = "eslint .",
            ["prelint"] = "echo pre",
            ["test:unit"] = "jest",
            ["test:e2e"] = "playwright test",
        };

        var texts = ScriptCalls.FindReachableTexts(["build"], scripts);

        Assert.Equal(script, texts[0]);
        Assert.Equal(otherTexts, string.Join('|', texts.Skip(1)));
    }
}
