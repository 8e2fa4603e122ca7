using Pando.Ecosystems.Node.Inputs;

namespace Pando.Ecosystems.Tests.Node.Inputs;

public class NodeInputsTests
{
    [Theory]
    [InlineData("tsc", false)]
    [InlineData("pnpm -w lint", true)]
    [InlineData("npm -w other run lint", false)]
    [InlineData("npm --prefix ../.. run lint", true)]
    [InlineData("yarn run -T lint", true)]
    [InlineData("yarn g:lint", true)]
    [InlineData("pnpm test -- -w", false)]
    public void The_scripts_of_the_root_count_only_for_a_member_that_runs_one(string script, bool countsScripts)
    {
        using var repo = new NodeRepo(
            $$"""
            -- package.json --
            {"name": "root", "workspaces": ["app"], "scripts": {"lint": "eslint"}, "engines": {"node": "22"} }
            -- app/package.json --
            {"name": "app", "scripts": {"build": "{{script}}"} }
            """
        );

        string[] fields = countsScripts ? ["engines", "scripts"] : ["engines"];
        var partNames = repo.ReadSlice("app", "package.json").Select(part => part.Name);
        Assert.Equal(fields.Select(field => $"{field} in package.json"), partNames);
    }

    [Theory]
    [InlineData("", "react in the catalog|overrides in pnpm-workspace.yaml")]
    [InlineData("-- pnpm-lock.yaml --", "react in the catalog")]
    public void A_pnpm_member_takes_its_catalog_entries_and_unlocked_overrides(string lockfile, string partNames)
    {
        using var repo = new NodeRepo(
            $$"""
            -- pnpm-workspace.yaml --
            packages: [app]
            catalog: {react: ^19, vue: ^3}
            overrides: {util: "2"}
            -- app/package.json --
            {"name": "app", "dependencies": {"react": "catalog:"} }
            {{lockfile}}
            """
        );

        var parts = repo.ReadSlice("app", "pnpm-workspace.yaml");

        Assert.Equal(partNames.Split('|'), parts.Select(part => part.Name));
        Assert.Equal("^19", parts[0].DisplayValue);
    }

    [Fact]
    public void A_member_that_the_root_depends_on_is_an_input_of_the_others()
    {
        using var repo = new NodeRepo(
            """
            -- package.json --
            {"workspaces": ["*"], "devDependencies": {"eslint-config": "*", "lib": "*"}}
            -- app/package.json --
            {"name": "app"}
            -- eslint-config/package.json --
            {"name": "eslint-config"}
            -- lib/package.json --
            {"name": "lib"}
            """
        );

        Assert.True(repo.IsInput("app", "lib/index.js"));
        Assert.True(repo.IsInput("lib", "eslint-config/index.js"));
        Assert.False(repo.IsInput("eslint-config", "lib/index.js"));
    }

    [Fact]
    public void The_configs_that_a_tsconfig_extends_are_inputs()
    {
        using var repo = new NodeRepo(
            """
            -- app/package.json --
            {"name": "app"}
            -- app/tsconfig.json --
            {"extends": "../configs/web", /* A comment. */ "files": ["../globals.d.ts"]}
            -- configs/web.json --
            {"extends": "./base.json", "files": ["../other.ts"]}
            -- configs/base.json --
            { not JSON
            -- globals.d.ts --
            -- other.ts --
            """
        );

        Assert.True(repo.IsInput("app", "configs/web.json"));
        Assert.True(repo.IsInput("app", "configs/base.json"));
        Assert.True(repo.IsInput("app", "globals.d.ts"));
        Assert.False(repo.IsInput("app", "other.ts"));
    }

    [Fact]
    public void A_framework_adds_its_variables_and_env_files()
    {
        using var repo = new NodeRepo(
            """
            -- app/package.json --
            {"name": "app", "scripts": {"build": "vite build"}}
            -- app/vite.config.ts --
            export default { envPrefix: ['APP_'],
              envDir: '../env' }
            """
        );

        Assert.Equal(["NODE_ENV", "VITE_*", "APP_*"], repo["app"].GetTasks().First().ImpliedEnvInputs);
        Assert.True(repo.IsInput("app", "env/.env.production"));
        Assert.False(repo.IsInput("app", "app/.env.example"));
    }

    [Theory]
    [InlineData("root: 'src'", "web/src")]
    [InlineData("loadEnv(mode, join('..', 'env'))", ". env web/env web")]
    [InlineData("base: '/shop'", "")]
    public void A_config_names_the_folders_of_env_files(string config, string folders) =>
        Assert.Equal(folders, string.Join(' ', FrameworkUse.FindEnvFolders(config, new("web")).Distinct()));
}
