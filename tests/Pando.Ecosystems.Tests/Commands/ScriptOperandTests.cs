using Pando.Ecosystems.Commands;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Tests.Commands;

public class ScriptOperandTests
{
    [Theory]
    [InlineData("tool --config=a.json b < c > d", "a.json b c")]
    [InlineData("cd sub && ./run", "./run sub/./run")]
    [InlineData("ENV=.env sh $PANDO_WORKSPACE_ROOT/a.sh $OTHER/b", ".env sh //a.sh")]
    [InlineData("echo \"$(cat version)\"", "version")]
    public void The_words_that_a_script_may_read_are_found(string script, string expected) =>
        Assert.Equal(expected.Split(' '), FindWrittenOperands(script));

    [UnixFact]
    public void What_a_script_writes_is_no_operand() =>
        Assert.Equal(
            ["from"],
            CommandOperands.FindInScript("make > tmp && cat tmp; cp from to; rm gone; tool -o x --outDir=y")
        );

    /// <summary>Leaves out the files that a program's name may stand for on Windows.</summary>
    internal static IEnumerable<string> FindWrittenOperands(string script) =>
        CommandOperands.FindInScript(script).Where(IsNoProgramFile);

    internal static bool IsNoProgramFile(string path) => !ProgramPath.Extensions.Contains(Path.GetExtension(path));
}
