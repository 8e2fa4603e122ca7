namespace Pando.EndToEnd.Observation;

/// <summary>A package's script that runs one at the top of the repository.</summary>
public class RootScriptTests
{
    [Fact]
    public void What_the_script_imports_decides_a_hit_and_what_is_affected()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"private": true, "workspaces": ["packages/*"]}
            -- pando.yaml --
            tasks: {build: {outputs: [dist/**]}}
            -- packages/site/package.json --
            {"name": "site", "scripts": {"build": "node ../../tools/stamp.mjs"}}
            -- packages/plain/package.json --
            {"name": "plain", "scripts": {"build": "mkdir -p dist && echo plain > dist/page.txt"}}
            -- tools/stamp.mjs --
            import { mkdirSync, writeFileSync } from "node:fs";
            import { title } from "./title.mjs";
            mkdirSync("dist", { recursive: true });
            writeFileSync("dist/page.txt", title);
            -- tools/title.mjs --
            export const title = "first";
            -- tools/unused.mjs --
            """
        );
        repo.Run("build");
        Assert.Equal(2, repo.Touch("tools/unused.mjs").Run("build").Hits.Length);
        Assert.Empty(repo.Affected("--base", "HEAD"));

        repo.Replace("tools/title.mjs", "first", "second");
        Assert.Equal(["site"], repo.Affected("--base", "HEAD"));
        Assert.Contains("observed file tools/title.mjs changed", repo.Pando("why", "site:build").Out);
        Assert.Equal(["site:build"], repo.Run("build").Misses);
        Assert.Equal("second", repo.Read("packages/site/dist/page.txt"));
        Assert.Equal(["site"], repo.Affected("--base", "HEAD"));
    }
}
