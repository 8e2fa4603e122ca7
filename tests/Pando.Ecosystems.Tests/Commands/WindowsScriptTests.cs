using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Commands;

public class WindowsScriptTests
{
    [WindowsTheory]
    [InlineData("call gen")]
    [InlineData("@gen")]
    [InlineData("start /wait gen a")]
    [InlineData("start \"title\" /b gen")]
    [InlineData("CMD.exe /d /C gen a")]
    [InlineData("cmd /c \"a && gen\"")]
    [InlineData("if not exist f call gen")]
    [InlineData("IF /i \"%A%\" == \"b\" (a) ELSE gen")]
    [InlineData("if \"%A%\"==\"\" gen")]
    [InlineData("for %f in (*.txt) do @gen %f")]
    [InlineData("npx.cmd gen")]
    [InlineData("pwsh -NoProfile -Command \"a; gen\"")]
    [InlineData("echo don't && gen")]
    [InlineData("a; gen")]
    public void A_program_is_found(string script) => Assert.Contains("gen", StartedPrograms.FindInScript(script));

    [WindowsTheory]
    [InlineData(@"gen %Pando_Workspace_Root%\a %cd%\b %PANDO_PROJECT_ROOT%/c %OTHER%\d", "//a ./b ./c")]
    [InlineData("cd /d sub && gen a", "a sub/a")]
    [InlineData("PUSHD sub && gen a", "a sub/a")]
    [InlineData("del /q a & erase b & @RD /s c & md d & if exist e rmdir e", "")]
    [InlineData("copy a b /y && xcopy /e c d && move e", "a c e")]
    [InlineData("copy /b a+b c", "a b a+b")]
    [InlineData("if exist a echo yes", "a")]
    [InlineData(@"tools\gen.js", @"tools\gen.js")]
    [InlineData("echo don't && gen a", "a")]
    public void The_operands_are_found(string script, string operands) =>
        Assert.Equal(operands, string.Join(' ', ScriptOperandTests.FindWrittenOperands(script)));

    [WindowsTheory]
    [InlineData("build.cmd", "build.cmd")]
    [InlineData("gradlew test", "gradlew.bat")]
    [InlineData("cd sub && cmd /c gen", "sub/gen.cmd")]
    [InlineData("../../tools/gen", "../../tools/gen.cmd")]
    [InlineData(@"call %PANDO_WORKSPACE_ROOT%\gen", "//gen.exe")]
    public void A_file_that_a_program_may_be_is_an_operand(string script, string file) =>
        Assert.Contains(file, CommandOperands.FindInScript(script));

    [WindowsTheory]
    [InlineData(@"node %pando_workspace_root%\tools\gen.js", "tools/gen.js")]
    [InlineData(@"node %CD%\..\tools\gen.js", "tools/gen.js")]
    [InlineData(@"echo don't && node ..\gen.js", "gen.js")]
    [InlineData(@"..\tools\build", "tools/build.cmd")]
    [InlineData(@"call ..\new.bat", "new.bat")]
    [InlineData(@"chdir /d ..\tools && build", "tools/build.cmd")]
    [InlineData(@"pushd ..\tools\sub && popd && node ..\gen.js", "gen.js")]
    [InlineData(@"cmd /c ""cd ..\tools && node gen.js""", "tools/gen.js")]
    [InlineData(@"copy ..\a.js ..\b.js && del ..\c.js", "a.js")]
    [InlineData(@"cd .. && pwsh C:\tools\x.ps1 %OTHER%\y.js", "")]
    public void A_script_outside_the_project_is_an_input(string script, string files) =>
        Assert.Equal(files, string.Join(' ', FindSources(script).Files.Distinct()));

    [WindowsFact]
    public void A_batch_file_that_is_gone_still_affects_the_project() =>
        Assert.True(FindSources("../tools/gone").Matches(new WorkspacePath("tools/gone.cmd")));

    [WindowsFact]
    public void The_arguments_of_a_task_join_the_line_of_cmd()
    {
        var resolver = new ProgramResolver(new FakeDisk().OpenCheckout());
        var action = new CommandAction(script: null, ["cmd", "/d", "/s", "/c", "gen a"], resolver);

        var argv = action.GetArguments(FakeWorkspace.CreateCall() with { Arguments = ["b"] });

        Assert.Equal(["cmd", "/d", "/s", "/c", "gen a b"], argv);
    }

    [UnixFact]
    public void The_words_of_cmd_mean_nothing_to_sh()
    {
        Assert.Equal(["call"], StartedPrograms.FindInScript("call gen"));
        Assert.Equal(["a", "%CD%/b"], CommandOperands.FindInScript("del a %CD%/b"));
    }

    private static FileGroup FindSources(string script)
    {
        var project = new WorkspacePath("app");
        var paths = new ScriptPaths(new FakeDisk("-- tools/build.cmd --").OpenCheckout(), project);
        paths.AddScript(script, project);
        return paths.Sources;
    }
}
