using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node.Manifests;

public class InstallationTests
{
    [Theory]
    [InlineData("{}", "", "npm", null)]
    [InlineData("{}", "-- package-lock.json --\n-- yarn.lock --", "yarn", "yarn.lock")]
    [InlineData("{}", "-- pnpm-workspace.yaml --\na: b\n-- yarn.lock --", "pnpm", "yarn.lock")]
    [InlineData("""{"packageManager": "bun@1.0.0"}""", "-- yarn.lock --\n-- bun.lock --", "bun", "bun.lock")]
    public void The_package_manager_is_declared_or_follows_from_the_files(
        string manifest,
        string files,
        string manager,
        string? lockfile
    )
    {
        var installation = Read(manifest, files);

        Assert.Equal(manager, installation.Manager);
        Assert.Equal(lockfile, installation.Lockfile?.Value);
    }

    [Theory]
    [InlineData("-- .npmrc --\nscript-shell = /bin/zsh\r\n", "a script shell is set")]
    [InlineData("-- .npmrc --\n; script-shell=/bin/zsh\n# node-options=x", null)]
    [InlineData("-- .npmrc --\n\uFEFFnode_options=--trace-gc", "the package manager sets up node")]
    [InlineData("-- .yarnrc --\n\"script-shell\" \"/bin/zsh\"", "a script shell is set")]
    [InlineData("-- pnpm-workspace.yaml --\nshellEmulator: true", "a script shell is set")]
    [InlineData("-- .pnp.cjs --", "Plug'n'Play is in use")]
    public void Settings_are_read_in_each_spelling(string files, string? reason) =>
        Assert.Equal(reason, Read("{}", files).FindReasonToRunThroughManager());

    [Theory]
    [InlineData("catalog:", "^1")]
    [InlineData("catalog:default", "^1")]
    [InlineData("catalog:next", "^2")]
    [InlineData("catalog:unknown", "catalog:unknown")]
    [InlineData("^3", "^3")]
    public void A_catalog_reference_is_replaced_by_its_range(string specifier, string range)
    {
        var installation = Read("{}", "-- pnpm-workspace.yaml --\ncatalog: {lib: ^1}\ncatalogs: {next: {lib: ^2}}");

        Assert.Equal(range, installation.ResolveCatalog("lib", specifier));
    }

    [Theory]
    [InlineData("npm@10.0.0", """ "overrides": {"lib": "9", "app": {"lib": "8"}} """, "8")]
    [InlineData("npm@10.0.0", """ "overrides": {"lib@>=1.5": {".": "9"}} """, "9")]
    [InlineData("npm@10.0.0", """ "overrides": {"lib@2": "9"} """, null)]
    [InlineData("npm@10.0.0", """ "overrides": {"lib": "$lib"}, "dependencies": {"lib": "7"} """, "7")]
    [InlineData("npm@10.0.0", """ "resolutions": {"lib": "9"} """, null)]
    [InlineData("pnpm@10.0.0", """ "pnpm": {"overrides": {"app@>=3>lib@>1.0.0": "9"}} """, "9")]
    [InlineData("pnpm@10.0.0", """ "pnpm": {"overrides": {"other>lib": "9"}} """, null)]
    [InlineData("yarn@1.22.0", """ "resolutions": {"**/app/lib": "9"} """, "9")]
    [InlineData("yarn@1.22.0", """ "resolutions": {"app/lib": "9"} """, null)]
    [InlineData("yarn@4.0.0", """ "resolutions": {"app/lib@npm:^1.0.0": "9"} """, "9")]
    [InlineData("yarn@4.0.0", """ "resolutions": {"lib@^1.5.0": "9"} """, null)]
    public void Overrides_follow_the_syntax_of_each_package_manager(string manager, string fields, string? value)
    {
        var installation = Read($$"""{"packageManager": "{{manager}}", {{fields}} }""", files: "");
        var app = NodeRepo.ParseManifest("""{"name": "app", "version": "3.0.0", "dependencies": {"lib": "^1.0.0"}}""");

        Assert.Equal(value, installation.FindOverride(app, "lib"));
    }

    [Fact]
    public void A_leftover_pnpm_file_does_not_replace_the_list_of_another_package_manager()
    {
        var manifest = """{"packageManager": "npm@10.0.0", "workspaces": ["new/*"]}""";

        var installation = Read(manifest, "-- pnpm-workspace.yaml --\npackages: [old/*]");

        Assert.Equal(["new/*"], installation.MemberList!.Patterns);
    }

    [Fact]
    public void A_Rush_project_without_a_folder_is_an_error()
    {
        var error = Assert.Throws<UsageException>(() => Read("{}", "-- rush.json --\n{\"projects\": [{}]}"));

        Assert.Contains("projectFolder", error.Message);
    }

    private static Installation Read(string manifest, string files)
    {
        var disk = new FakeDisk(files).Write("package.json", manifest);
        return Installation.Read(disk.Root, WorkspacePath.Root, NodeRepo.ParseManifest(manifest));
    }
}
