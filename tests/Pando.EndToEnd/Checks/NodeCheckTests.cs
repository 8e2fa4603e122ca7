namespace Pando.EndToEnd.Checks;

/// <summary>The built-in checks of Node packages, with the real tools.</summary>
public class NodeCheckTests
{
    private static Repo WithTools(string tools, string files) =>
        new Repo(
            $$"""
            -- package.json --
            {"private": true, "workspaces": ["packages/*"], "devDependencies": { {{string.Join(
                ", ",
                tools.Split(' ').Select(tool => $"\"{tool}\": \"*\"")
            )}} } }

            """
                + files
        ).Sh($"ln -s '{Artifacts.Packages}' node_modules");

    [Fact]
    public void Scripts_Prettier_and_TypeScript_report_together_and_pass_from_the_cache()
    {
        using var repo = WithTools(
            "prettier typescript typedoc",
            """
            -- .prettierignore --
            packages/a/generated.js
            -- packages/a/package.json --
            {
              "name": "a",
              "scripts": {
                "lint": "test ! -e dirty",
                "lint:fix": "rm dirty",
                "test": "node --eval 1"
              }
            }
            -- packages/a/dirty --
            -- packages/a/generated.js --
            let   a
            -- packages/a/tsconfig.json --
            { "compilerOptions": { "types": [] } }
            -- packages/a/typedoc.json --
            { "entryPoints": ["index.ts"] }
            -- packages/a/index.ts --
            export const one: string   = 1;
            -- packages/b/package.json --
            {
              "name": "b"
            }
            """
        );
        var run = repo.Check(1, "--except", "rules");
        Assert.Equal(["a:docs", "a:formatter", "a:linter", "a:types"], repo.Manifest("FAIL"));
        Assert.Equal(["a:tests", "b:formatter"], repo.Manifest("PASS"));
        Assert.Equal(
            ("it has no task 'test'", "it does not use knip"),
            (run.ReasonOf("b:tests"), run.ReasonOf("b:unused-deps"))
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));

        repo.Replace("packages/a/index.ts", "string", "number").Check(0, "--fix");
        Assert.Equal(
            ("let   a\n", "export const one: number = 1;\n"),
            (repo.Read("packages/a/generated.js"), repo.Read("packages/a/index.ts"))
        );
        repo.Check(0);
        Assert.Empty(repo.Check(0).Misses);
        Assert.Equal(
            ["a:formatter"],
            repo.Write(".prettierignore", "").Check(1, "--only", "prettier").IdsWhere("status", "error")
        );
    }

    [Fact]
    public void Biome_formats_and_knip_runs_once_for_the_workspace()
    {
        using var repo = WithTools(
            "@biomejs/biome knip",
            """
            -- packages/a/package.json --
            {"name": "a", "main": "index.js", "dependencies": {"globals": "*"}}
            -- packages/a/index.js --
            export const   a = 1
            -- packages/b/package.json --
            {"name": "b"}
            """
        );
        var run = repo.Check(1, "--only", "biome,knip", "-p", "a");
        Assert.Equal(["a:formatter", "unused-deps"], repo.Manifest("FAIL"));
        Assert.Matches("globals +packages/a/package.json", run.OutputOf("//:unused-deps"));
        repo.Check(0, "--only", "formatter", "--fix");
        repo.Check(0, "--only", "formatter");
    }

    [Fact]
    public void An_audit_reports_advisories_and_is_skipped_without_its_service()
    {
        var server = Server.ServeJson(path =>
            path != "-/npm/v1/security/advisories/bulk"
                ? null
                : """{"weak": [{"id": 1, "url": "https://example.invalid", "title": "It leaks", "severity": "high", "vulnerable_versions": "<2.0.0"}]}"""
        );
        using var repo = new Repo(
            $$"""
            -- .npmrc --
            registry={{server.Url}}
            offline=true
            -- package.json --
            {"name": "app", "dependencies": {"weak": "1.0.0"} }
            -- package-lock.json --
            {"lockfileVersion": 3, "packages": {"": {"name": "app", "dependencies": {"weak": "1.0.0"} }, "node_modules/weak": {"version": "1.0.0"} } }
            """
        );
        repo.Env["npm_config_registry"] = server.Url;
        repo.Env["NPM_CONFIG_REGISTRY"] = server.Url;
        using (server)
            Assert.Contains("It leaks", repo.Check(1, "--only", "audit").OutputOf("app:audit"));
        Assert.Equal("its service cannot be reached", repo.Check(0, "--only", "audit").ReasonOf("app:audit"));
        Assert.Equal(["audit"], repo.Manifest("SKIP"));
    }

    [Fact]
    public void No_pass_outlives_a_change_to_what_only_the_code_or_a_tool_reads()
    {
        using var repo = WithTools(
                "prettier typescript",
                """
                -- .prettierrc.mjs --
                export default {};
                -- shared/x.ts --
                export const x = 1;
                -- packages/a/package.json --
                {
                  "name": "a"
                }
                -- packages/a/tsconfig.json --
                { "compilerOptions": { "types": [], "incremental": true, "rootDir": "../.." } }
                -- packages/a/a.ts --
                import { x } from "../../shared/x";
                export const y: number = x;
                """
            )
            .Commit();
        repo.Check(0);
        Assert.Equal("", repo.Git("status", "--porcelain"));
        Assert.Equal(
            ["a:types"],
            repo.Replace("shared/x.ts", "1", "\"1\"").Check(1, "--affected").IdsWhere("status", "error")
        );
        Assert.Equal(
            ["a:formatter"],
            repo.Reset()
                .Replace(".prettierrc.mjs", "{}", "{ semi: false }")
                .Check(1, "--affected", "--only", "formatter")
                .IdsWhere("status", "error")
        );

        repo.Reset()
            .Replace("package.json", "\"private\"", "\"scripts\": {\"format\": \"prettier --write .\"}, \"private\"");
        Assert.Single(repo.Check(1, "--only", "formatter").IdsWhere("status", "error"));
        repo.Check(0, "--only", "formatter", "--fix");
        repo.Check(0, "--only", "formatter");
    }
}
