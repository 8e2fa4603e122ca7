using Pando.Ecosystems.Commands;

namespace Pando.Ecosystems.Tests.Commands;

public class ScriptProgramTests
{
    [Theory]
    [InlineData("X=1 gen")]
    [InlineData("env -u A X=1 gen")]
    [InlineData("npx --yes gen a")]
    [InlineData("timeout 5s nice -n 3 gen")]
    [InlineData("pnpm exec dotenv -e .env -- gen")]
    [InlineData("bash -ec 'a | gen'")]
    [InlineData("find . -exec gen {} +")]
    [InlineData("echo \"$(gen)\"")]
    [InlineData("concurrently \"a b\" \"gen c\"")]
    public void A_program_is_found_behind_another(string script) =>
        Assert.Contains("gen", StartedPrograms.FindInScript(script));

    [Theory]
    [InlineData("npm run gen")]
    [InlineData("env X=1 tool gen")]
    public void An_argument_is_no_program(string script) =>
        Assert.DoesNotContain("gen", StartedPrograms.FindInScript(script));
}
