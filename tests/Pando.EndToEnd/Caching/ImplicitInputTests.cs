using static Pando.Testing.Samples;

namespace Pando.EndToEnd.Caching;

/// <summary>Inputs and edges that only a build target, a link or a tool's settings reveal.</summary>
public class ImplicitInputTests
{
    [Fact]
    public void What_a_target_a_resource_or_a_release_setting_reaches_affects_a_DotNet_project()
    {
        static string Target(string body) =>
            $"<Target Name=\"T\" BeforeTargets=\"AssignProjectConfiguration\">{body}</Target>";
        using var repo = new Repo(
            Net10
                + CSharp("Core")
                + CSharp("Gen", References("Core"))
                + CSharp("plugins/One")
                + CSharp("Runs", Target("<Exec Command=\"dotnet run --project ../Gen\" />"))
                + CSharp("Late", Target(References("Core")))
                + CSharp("Moved", Target("<Exec WorkingDirectory=\"../tools\" Command=\"sh gen.sh\" />"))
                + CSharp(
                    "Host",
                    "<ItemGroup><Plugin Include=\"../plugins/*/*.csproj\" /><ProjectReference Include=\"@(Plugin)\" /></ItemGroup>"
                )
                + CSharp("Embeds", "<ItemGroup><EmbeddedResource Include=\"../res/R.resx\" /></ItemGroup>")
                + CSharp(
                    "Shipped",
                    "<PropertyGroup Condition=\"'$(Configuration)' == 'Release'\"><Uses>true</Uses></PropertyGroup>"
                        + References("Core").Replace("<ItemGroup", "<ItemGroup Condition=\"'$(Uses)' == 'true'\"")
                )
                + CSharp("Lost", "<ItemGroup><Compile Include=\"$(SolutionDir)A.cs\" /></ItemGroup>")
                + "-- Core/A.cs --\n-- tools/gen.sh --\n-- res/a.txt --\n-- res/R.resx --\n<root><data type=\"System.Resources.ResXFileRef\"><value>a.txt;System.String</value></data></root>\n"
        );
        Assert.Contains("Lost.csproj", repo.Pando("list").Warnings.Single());
        Assert.Equal(["Core", "Gen", "Late", "Runs", "Shipped"], repo.AffectedBy("Core/A.cs"));
        Assert.Equal(["Moved"], repo.AffectedBy("tools/gen.sh"));
        Assert.Equal(["Embeds"], repo.AffectedBy("res/a.txt"));
        Assert.Equal(["Host > One", "Host > Two"], repo.Add(CSharp("plugins/Two")).Edges("-p", "Host"));
    }

    [Fact]
    public void A_target_that_no_build_runs_makes_no_edge_and_no_circle()
    {
        const string Tool = "<ItemGroup><ProjectReference Include=\"../Tool/Tool.csproj\" /></ItemGroup>";
        using var repo = new Repo(
            Net10
                + CSharp("Tool", References("Core"))
                + CSharp(
                    "Each",
                    "<Target Name=\"T\"><Exec WorkingDirectory=\"%(Step.Folder)\" Command=\"sh ../gen.sh\" /></Target>"
                )
                + CSharp(
                    "Core",
                    $"<Target Name=\"A\" BeforeTargets=\"Publish\">{Tool}</Target><Target Name=\"B\" BeforeTargets=\"BeforeBuild\" Condition=\"'$(Generate)' == 'true'\">{Tool}</Target>"
                )
                + "-- Tool/A.cs --\n-- gen.sh --\n"
        );
        Assert.Equal(["Tool > Core"], repo.Edges());
        Assert.Equal(["Tool"], repo.AffectedBy("Tool/A.cs"));
        Assert.Equal(["Each"], repo.AffectedBy("gen.sh"));
    }

    [Fact]
    public void An_extended_pattern_takes_nothing_from_another_and_an_override_that_leads_nowhere_hides_no_edge()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"packageManager": "yarn@4.0.0", "workspaces": ["p/!(old|gone)", "p/o*"], "resolutions": {"old": "portal:./nowhere"}}
            -- .yarnrc.yml --
            catalog: [
            -- p/gone/package.json --
            {}
            -- p/old/package.json --
            {"name": "old"}
            -- p/new/package.json --
            {"name": "new", "dependencies": {"old": "workspace:*"}}
            """
        );
        Assert.Equal(["new", "old"], repo.List());
        Assert.Equal(["new > old"], repo.Edges());
    }

    [Theory]
    [InlineData("none", new[] { "Inherits:test" })]
    [InlineData("all", new string[0])]
    public void A_project_that_is_passed_the_test_SDK_has_tests(string kept, string[] tests)
    {
        using var repo = new Repo(
            Net10
                + CSharp("Inherits", References("Common"))
                + CSharp(
                    "Common",
                    $"<PropertyGroup><IsTestProject>false</IsTestProject></PropertyGroup><ItemGroup><PackageReference Include=\"Microsoft.NET.Test.Sdk\" Version=\"17.11.1\" PrivateAssets=\"{kept}\" /></ItemGroup>"
                )
        );
        Assert.Equal(
            tests,
            repo.Pando("describe", "project", "Inherits", "--json").Json["tasks"]!
                .AsArray()
                .Select(task => (string)task!["id"]!)
                .Where(id => id.EndsWith(":test", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_package_depends_on_the_crate_that_it_compiles_and_waits_for_none_of_its_tasks()
    {
        using var repo = new Repo(
            Manifests.Crate("core")
                + Manifests.Crate("native", "[dependencies]\ncore = {path = \"../core\"}")
                + """
                -- native/pyproject.toml --
                project = {name = "snake", version = "1"}
                build-system = {requires = ["maturin"]}
                -- native/package.json --
                {"name": "addon", "napi": {}, "scripts": {"test": "true"}}
                """
        );
        Assert.Equal(["addon", "core", "native", "snake"], repo.AffectedBy("core/src/lib.rs"));
        Assert.Equal(["addon:test"], repo.Run("addon:test").IdsWhere("status", "ok"));
    }

    [Fact]
    public void Links_tools_scripts_and_settings_of_a_pnpm_root_reach_its_members()
    {
        using var repo = new Repo(
            """
            -- pnpm-workspace.yaml --
            packages: ["p/!(old)"]
            overrides: {forced: "workspace:*"}
            patchedDependencies: {ms: patches/ms.patch}
            -- package.json --
            {"scripts": {"shared": "true"}, "devDependencies": {"lint": "workspace:*", "ui": "workspace:*", "plain": "workspace:*"}}
            -- tsconfig.json --
            {}
            -- patches/ms.patch --
            -- p/old/package.json --
            {}
            -- p/forced/package.json --
            {"name": "forced", "version": "1.0.0", "workspaces": ["ignored/*"]}
            -- p/lint/package.json --
            {"name": "lint", "bin": "lint.js"}
            -- p/ui/package.json --
            {"name": "ui", "scripts": {"lint": "lint ."}}
            -- p/plain/package.json --
            {"name": "plain", "scripts": {"dev": "npm run build -- -w"}}
            -- p/ui/index.ts --
            -- p/user/package.json --
            {"name": "user", "dependencies": {"forced": "^9.0.0"}, "scripts": {"test": "pnpm -w run shared"}}
            -- site/pnpm-workspace.yaml --
            packages: [src/*]
            -- site/package.json --
            {"name": "site"}
            """
        );
        Assert.Equal(["forced", "lint", "plain", "site", "ui", "user"], repo.List());
        Assert.Equal(["user > forced"], repo.Edges());
        Assert.Equal(["forced", "lint", "ui", "user"], repo.AffectedBy("p/lint/lint.js"));
        Assert.Equal(["ui"], repo.AffectedBy("tsconfig.json"));
        Assert.Equal(["user"], repo.AffectedBy("package.json", "true", "false"));
        Assert.True(repo.Sh("$PANDO focus -p ui").Has("patches/ms.patch"));
    }

    [Fact]
    public void What_a_linked_folder_or_a_tool_of_the_root_brings_in_is_in_an_npm_share()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"workspaces": ["p/*"], "devDependencies": {"lint": "*"}}
            -- package-lock.json --
            {"packages": {"": {"workspaces": ["p/*"]}, "node_modules/v": {"link": true, "resolved": "vendor/v"}, "vendor/v": {"dependencies": {"ms": "*"}},
              "node_modules/ms": {"version": "2.1.1"}, "node_modules/plugin": {"version": "7.0.0"}, "node_modules/lint": {"link": true, "resolved": "p/lint"}}}
            -- vendor/v/package.json --
            {}
            -- p/a/package.json --
            {"dependencies": {"v": "file:../../vendor/v"}}
            -- p/lint/package.json --
            {"name": "lint", "dependencies": {"plugin": "*"}}
            """
        );
        Assert.Equal(["a"], repo.AffectedBy("package-lock.json", "2.1.1", "2.1.3"));
        Assert.Equal(["a", "lint"], repo.AffectedBy("package-lock.json", "7.0.0", "7.0.1"));
    }

    [Fact]
    public void Yarn_has_lists_inside_lists_catalogs_and_resolutions_to_other_packages()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"workspaces": ["p/*"]}
            -- .yarnrc.yml --
            catalog: {debug: ^4.0.0}
            -- yarn.lock --
            __metadata: {version: 8}
            "b@workspace:p/a/inner/b": {resolution: "b@workspace:p/a/inner/b", dependencies: {debug: "catalog:"}}
            "debug@npm:^4.0.0": {resolution: "debug@npm:4.0.0", dependencies: {ms: "npm:^2"}}
            "ms@npm:is-number@6.0.0": {resolution: "is-number@npm:6.0.0", checksum: old}
            -- p/a/package.json --
            {"name": "a", "workspaces": ["inner/*"]}
            -- p/a/inner/b/package.json --
            {"name": "b", "dependencies": {"a": "workspace:*", "debug": "catalog:"}}
            """
        );
        Assert.Equal(["b > a"], repo.Edges());
        Assert.Equal("^4.0.0", (string)repo.Projects("-p", "b")[0]["packages"]![0]!["version"]!);
        Assert.Equal(["b"], repo.AffectedBy("yarn.lock", "checksum: old", "checksum: new"));
    }
}
