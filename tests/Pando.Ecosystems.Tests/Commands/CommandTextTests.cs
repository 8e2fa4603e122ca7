using Pando.Ecosystems.Commands;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Commands;

public class CommandTextTests
{
    [Theory]
    [InlineData("MODE=1 tsc -b && eslint .", "tsc eslint")]
    [InlineData("if test -f a; then gen; fi", "test gen")]
    [InlineData("timeout 5s env A=1 gen", "timeout env gen")]
    [InlineData("sh -ec \"gen a\"", "sh gen")]
    [InlineData("pnpm exec gen a", "pnpm gen")]
    [InlineData("npm run gen", "npm")]
    [InlineData("find . -exec gen a", "find gen")]
    [InlineData("", "")]
    public void Programs_are_found_behind_keywords_and_launchers(string script, string programs) =>
        Assert.Equal(programs, string.Join(' ', StartedPrograms.FindInScript(script)));

    [Theory]
    [InlineData("gen a.txt > b.txt", "a.txt")]
    [InlineData("gen --config=a.json --out b -o c", "a.json")]
    [InlineData("cp a b", "a")]
    [InlineData("rm a", "")]
    [InlineData("gen > a && cat a b", "b")]
    [InlineData("sh -c \"gen a.txt --mode=fast\"", "fast a.txt")]
    [InlineData("cd sub && ./gen.sh", "./gen.sh sub/./gen.sh")]
    [InlineData("gen $PANDO_WORKSPACE_ROOT/a $PWD/b $OTHER/c", "//a ./b")]
    [InlineData("gen https://example.com/a @list", "@list list")]
    public void Operands_are_the_words_that_a_command_may_read(string script, string operands) =>
        Assert.Equal(operands, string.Join(' ', ScriptOperandTests.FindWrittenOperands(script)));

    [Theory]
    [InlineData("sh ../tools/gen.sh", "tools/gen.sh")]
    [InlineData("cd ../tools && node gen.js", "tools/gen.js")]
    [InlineData("sh $PANDO_WORKSPACE_ROOT/gen.sh", "gen.sh")]
    [InlineData("sh own.sh", "")]
    [InlineData("gen -o ../out.js ../report.log", "")]
    [InlineData("node ../node_modules/gen/cli.js", "")]
    public void A_script_outside_the_project_is_an_input(string script, string files)
    {
        var project = new WorkspacePath("app");
        var paths = new ScriptPaths(new FakeDisk().OpenCheckout(), project);

        paths.AddScript(script, project);

        Assert.Equal(files, string.Join(' ', paths.Sources.Files));
    }

    [Theory]
    [InlineData("node_modules/gen/bin/cli.js", "gen")]
    [InlineData("node_modules/a/node_modules/@scope/gen/cli.js", "@scope/gen")]
    [InlineData("tools/node_modules", null)]
    [InlineData("tools/cli.js", null)]
    public void A_file_belongs_to_the_package_after_the_last_node_modules(string file, string? package) =>
        Assert.Equal(package, ProgramPackages.GetPackageName(new WorkspacePath(file)));

    [Fact]
    public void An_installed_program_is_pinned_by_the_nearest_lockfile_above_it()
    {
        var disk = new FakeDisk("-- yarn.lock --\n-- web/node_modules/.bin/gen --");
        var lockfiles = new ProgramLockfiles(disk.OpenCheckout());

        var files = lockfiles.Find(["gen", "other"], new WorkspacePath("web/app"));

        Assert.Equal(new WorkspacePath("web/package.json"), files[0]);
        Assert.Contains(new WorkspacePath("yarn.lock"), files);
        Assert.Empty(lockfiles.Find(["other"], new WorkspacePath("web/app")));
    }
}
