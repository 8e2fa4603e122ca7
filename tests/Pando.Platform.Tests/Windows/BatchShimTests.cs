using Pando.Platform.Windows;

namespace Pando.Platform.Tests.Windows;

/// <summary>The shims that npm and pnpm really write are tested end to end, by installing with them.</summary>
public class BatchShimTests
{
    private const string Folder = @"C:\100% mine\.bin";

    [Theory]
    [InlineData("@node \"%~dp0cli.js\" %*", "node", @"""C:\100% mine\.bin\cli.js""")]
    [InlineData("@ECHO OFF\r\n\r\n\"%~dp0\\..\\a.exe\" --fast  %*\r\n", @"C:\100% mine\.bin\..\a.exe", "--fast")]
    [InlineData("@goto #_undefined_# 2>NUL || @title %COMSPEC% & @setlocal & @\"C:\\n.exe\"  %*", @"C:\n.exe", "")]
    public void A_batch_file_that_only_starts_a_program_is_a_shim(string text, string program, string arguments) =>
        Assert.Equal(new BatchShim(program, null, arguments, null), BatchShim.Parse(text, Folder));

    [Fact]
    public void A_shim_may_prefer_the_node_beside_it()
    {
        const string Text = """
            @IF EXIST "%~dp0\node.exe" (
              "%~dp0\node.exe" "%~dp0\..\a.js" %*
            ) ELSE (
              node "%~dp0\..\a.js" %*
            )
            """;

        var shim = BatchShim.Parse(Text, Folder)!;

        Assert.Equal(Folder + @"\node.exe", shim.PreferredProgram);
        Assert.Equal(Folder + @"\..\a.js", shim.Target);
        Assert.Null(BatchShim.Parse(Text.Replace("  node \"", "  node --other \""), Folder));
    }

    [Theory]
    [InlineData("")]
    [InlineData("@node cli.js")]
    [InlineData("@node cli.js %1")]
    [InlineData("@node cli.js %* > log")]
    [InlineData("@node \"%HOME%\\cli.js\" %*")]
    [InlineData("@call other.cmd %*")]
    [InlineData("@set MODE=a\n@node cli.js %*")]
    [InlineData("@node cli.js %*\n@exit /b 0")]
    public void A_batch_file_that_does_anything_else_is_none(string text) => Assert.Null(BatchShim.Parse(text, Folder));
}
