using Pando.Ecosystems.Node;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node;

public class WindowsPackageTests
{
    [WindowsTheory]
    [InlineData("file:///C:/repo/lib", "C:/repo/lib")]
    [InlineData("link:C:/repo/lib", "C:/repo/lib")]
    [InlineData(@"C:\repo\lib", @"C:\repo\lib")]
    public void A_dependency_may_have_a_drive(string specifier, string path) =>
        Assert.Equal(path, DependencyRequest.Parse("lib", specifier).Path);

    [WindowsFact]
    public void A_path_in_another_case_gives_the_same_edges_and_inputs()
    {
        using var repo = new NodeRepo(
            """
            -- package.json --
            {"workspaces": ["Packages/*", "VENDOR/ui"]}
            -- tsconfig.base.json --
            {"extends": "./Config/Strict"}
            -- config/strict.json --
            {}
            -- packages/app/package.json --
            {"name": "app", "dependencies": {"lib": "*", "ui": "file:../../Vendor/UI"}}
            -- packages/app/tsconfig.json --
            {"extends": "../../TSConfig.Base.JSON"}
            -- packages/lib/package.json --
            {"name": "lib", "version": "1.0.0"}
            -- vendor/ui/package.json --
            {"name": "ui"}
            """
        );

        Assert.Equal("packages/lib vendor/ui", repo.ListLinks("app"));
        Assert.True(repo.IsInput("app", "tsconfig.base.json"));
        Assert.True(repo.IsInput("app", "config/strict.json"));
    }

    [WindowsFact]
    public void A_tool_of_the_root_is_known_by_the_path_of_its_shim()
    {
        using var repo = new NodeRepo(
            """
            -- package.json --
            {"workspaces": ["*"], "devDependencies": {"app": "*", "tool": "*"}}
            -- app/package.json --
            {"name": "app", "scripts": {"build": "..\\node_modules\\.bin\\gen.cmd"}}
            -- tool/package.json --
            {"name": "tool", "bin": {"gen": "gen.js"}}
            """
        );

        Assert.True(repo.IsInput("app", "tool/gen.js"));
    }

    [Fact]
    public void Only_on_Windows_is_a_script_shell_read_from_the_settings_of_Yarn_in_the_home_folder()
    {
        var disk = new FakeDisk();
        var settingsFile = disk.Root.ToRelative(Path.Join(UserFolders.Home, ".yarnrc"));
        disk.Write(settingsFile.Value, "script-shell \"bash\"\r\nignore-scripts true\r\n");

        var installation = Installation.Read(disk.Root, WorkspacePath.Root, manifest: null);

        Assert.Equal(OperatingSystem.IsWindows(), installation.ScriptShells.Contains("scriptshell=bash"));
        Assert.Equal(OperatingSystem.IsWindows(), installation.FindReasonToRunThroughManager() is not null);
        Assert.True(installation.RunsPreAndPostScripts);
    }
}
