using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.EndToEnd.Caching;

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

    [Theory]
    [InlineData("next build && tsc -p a.json --outDir dist", "", ".next/** !.next/cache/** next-env.d.ts dist/**")]
    [InlineData("rimraf out; NODE_ENV=production npx vite build --outDir=out 2>&1", "", "out/**")]
    [InlineData("npm run types && mkdir -p dist && cp a dist/a > log", "", "out/** types/** dist/** log")]
    [InlineData("tsup a.ts --dts", "-- p/tsup.config.ts --\nexport default {outDir: 'lib'}", "dist/** lib/**")]
    [InlineData("vite build", "-- p/vite.config.ts --\nimport {defineConfig} from 'vite'", "dist/**")]
    [InlineData(
        "next build",
        "-- p/next.config.js --\nmodule.exports = {output: 'export'}",
        ".next/** out/** !.next/cache/** next-env.d.ts"
    )]
    [InlineData(
        "tsc",
        """
            -- p/tsconfig.json --
            {"extends": "../base", "compilerOptions": {"rootDir": "src", "declarationDir": "types"}}
            -- base.json --
            {"compilerOptions": {"outDir": "${configDir}/lib", "composite": true}}
            """,
        "lib/** types/** tsconfig.tsbuildinfo"
    )]
    public void All_outputs_of_a_script_are_found(string script, string files, string expected)
    {
        var inferred = Infer(script, files);

        Assert.Null(inferred.WhyNot);
        Assert.Equal(expected.Split(' '), inferred.Patterns);
    }

    [Theory]
    [InlineData("tsup && node generate.js", "", "'node'")]
    [InlineData("tsup --onSuccess x", "", "--onSuccess")]
    [InlineData("tsup -d $OUT", "", "shell")]
    [InlineData("cd sub && tsup", "", "'cd'")]
    [InlineData("npm run types -- --outDir x", "", "'npm'")]
    [InlineData("BUILD_PATH=x react-scripts build", "", "BUILD_PATH")]
    [InlineData("vite build sub", "", "'vite build'")]
    [InlineData("tsup -d ../elsewhere", "", "not below")]
    [InlineData("tsup && cp a data", "", "more than its outputs")]
    [InlineData("cp a src", "-- p/src/b --", "git tracks")]
    [InlineData("tsc", "-- p/tsconfig.json --\n{}", "no outDir")]
    [InlineData("tsc", "-- p/tsconfig.json --\n{\"extends\": \"absent\"}", "cannot find")]
    [InlineData("tsc -b", "-- p/tsconfig.json --\n{\"files\":[],\"references\":[{\"path\":\"../q\"}]}", "q/")]
    [InlineData("tsup", "-- tsup.config.ts --", "tsup.config.ts")]
    [InlineData("vite build", "-- p/vite.config.ts --\nexport default {build: {outDir: 'a' + b}}", "outDir")]
    [InlineData("vite build", "-- p/vite.config.ts --\nexport default {build: {outDir}}", "outDir")]
    [InlineData("vite build", "-- p/vite.config.ts --\nexport {default} from '../shared'", "../shared")]
    public void None_are_given_for_a_script_that_may_write_elsewhere(string script, string files, string reason)
    {
        var inferred = Infer(script, files);

        Assert.Empty(inferred.Patterns);
        Assert.Contains(reason, inferred.WhyNot);
    }

    [Fact]
    public void The_config_that_init_writes_serves_packages_that_are_added_later()
    {
        using var repo = new Repo(Workspace);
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

    private static InferredOutputs Infer(string script, string files)
    {
        using var repo = new Repo(files);
        using var checkout = Checkout.Open(repo.Root, new((_, _) => { }), new());
        var scripts = new Dictionary<string, string>
        {
            ["build"] = script,
            ["pretypes"] = "mkdir out",
            ["types"] = "tsc --outDir types",
        };
        return new ScriptOutputs(scripts, new(checkout), new(checkout, new WorkspacePath("p"))).Infer(["build"]);
    }
}
