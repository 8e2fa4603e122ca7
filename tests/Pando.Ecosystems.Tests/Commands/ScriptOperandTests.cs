using Pando.Ecosystems.Commands;

namespace Pando.Ecosystems.Tests.Commands;

public class ScriptOperandTests
{
    [Theory]
    [InlineData("tool --config=a.json b < c > d", "a.json b c")]
    [InlineData("make > tmp && cat tmp; cp from to; rm gone; tool -o x --outDir=y", "from")]
    [InlineData("cd sub && ./run", "./run sub/./run")]
    [InlineData("ENV=.env sh $PANDO_WORKSPACE_ROOT/a.sh $OTHER/b", ".env sh //a.sh")]
    [InlineData("echo \"$(cat version)\"", "version")]
    public void The_words_that_a_script_may_read_are_found(string script, string expected) =>
        Assert.Equal(expected.Split(' '), CommandOperands.FindInScript(script));
}
