namespace Pando.EndToEnd.Caching;

/// <summary>Outputs that pando infers from a package's scripts.</summary>
public class InferredOutputsTests
{
    private const string Workspace = """
        -- package.json --
        {"workspaces": ["p/*"]}
        -- p/a/package.json --
        {"name": "a", "scripts": {"build": "tsc"}}
        -- p/a/tsconfig.json --
        {"compilerOptions": {"outDir": "dist", "types": [], "lib": ["es5"]}}
        -- p/a/index.ts --
        export const a = 1;

        """;

    [Fact]
    public void The_config_that_init_writes_serves_packages_that_are_added_later()
    {
        using var repo = new Repo(Workspace);
        // Automatic caching, which init turns on too, would cache the script whose outputs cannot be inferred.
        repo.Env["PANDO_AUTO_CACHE"] = "0";
        repo.Pando("init").Exits(0);
        Assert.Contains("Today, a: dist/**", repo.Read("pando.yaml"));
        repo.Sh("cp -r p/a p/b").Replace("p/b/package.json", "\"a\"", "\"b\"");
        repo.Replace("p/b/tsconfig.json", "dist", "bin");
        repo.Write("p/c/package.json", """{"name": "c", "scripts": {"build": "mkdir -p dist && touch obj.txt"}}""");

        repo.Run("build");
        var again = repo.Sh("rm -r p/a/dist p/b/bin").Run("build");

        Assert.Equal(["a:build", "b:build"], again.Hits);
        Assert.True(repo.Has("p/a/dist/index.js") && repo.Has("p/b/bin/index.js"));
        Assert.Contains("could not be inferred: pando does not know what 'touch'", repo.Pando("why", "c:build").Out);
        Assert.Contains("arguments", repo.Pando("run", "a:build", "--verbose", "--", "--noEmit").Err);
    }

    [Theory]
    [InlineData("mkdir dist", "dist/** extra")]
    [InlineData("unknown", "")]
    public void Other_patterns_count_only_beside_a_whole_inference_and_other_kinds_keep_them(string script, string all)
    {
        using var repo = new Repo(
            $$$"""
            -- pando.yaml --
            projects: {custom: {path: custom, tasks: {build: 'true'}} }
            tasks: {build: {outputs: [$inferred, extra], cache: true}}
            -- custom/file --
            -- node/package.json --
            {"scripts": {"build": "{{{script}}}"}}
            """
        );
        System.Text.Json.Nodes.JsonNode Build(string project) =>
            repo.Pando("describe", "project", project, "--json").Exits(0).Json["tasks"]![0]!;

        Assert.Equal(all, string.Join(' ', Build("node")["outputs"]!.AsArray()));
        Assert.Equal(all != "", (bool)Build("node")["cache"]!);
        Assert.Equal("extra", string.Join(' ', Build("custom")["outputs"]!.AsArray()));
    }

    [Fact]
    public void No_outputs_are_inferred_where_git_tracks_files()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            tasks: {build: {outputs: [$inferred], cache: true}}
            -- p/package.json --
            {"scripts": {"build": "cp a src"}}
            -- p/src/b --
            """
        );

        Assert.Contains("git tracks", repo.Pando("why", "p:build").Exits(0).Out);
    }
}
