using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node.Outputs;

public class ScriptOutputsTests
{
    [Theory]
    [InlineData("rimraf dist && vite build", "dist/**")]
    [InlineData("cross-env NODE_ENV=production npx vite build --outDir=www", "www/**")]
    [InlineData("next build", ".next/** !.next/cache/** next-env.d.ts")]
    [InlineData("nuxi build", ".output/** .nuxt/**")]
    [InlineData("esbuild a.ts --bundle --outdir lib > log.txt 2>&1", "log.txt lib/**")]
    [InlineData("tsup a.ts && cp -r assets dist/assets > /dev/null", "dist/**")]
    [InlineData("npm run types", "out/** types/**")]
    [InlineData("run-s types build", "out/** types/**")]
    public void Known_commands_give_their_outputs(string script, string patterns) =>
        AssertPatterns(patterns, Infer(script));

    [Theory]
    [InlineData("webpack", "pando does not know what 'webpack' writes")]
    [InlineData("vite build --watch", "pando does not know what vite writes with --watch")]
    [InlineData("vite preview", "pando knows only what 'vite build' writes")]
    [InlineData("OUT=x vite build", "it sets OUT, which may move them")]
    [InlineData("tsup -d $OUT", "the script 'build' has words that only the shell can work out")]
    [InlineData("tsup -d ../lib", "it writes to lib, which is not below the package's folder")]
    [InlineData("cp a.txt public", "it changes p/public, which may hold more than its outputs")]
    [InlineData("babel src", "it gives babel no folder to write to")]
    [InlineData("run-p missing", "it runs 'missing', which is no script of the package")]
    public void Anything_unknown_gives_a_reason_and_no_outputs(string script, string reason) =>
        AssertUnknown(reason, Infer(script));

    [Theory]
    [InlineData("tsc", """ "outDir": "lib", "declarationDir": "types" """, "lib/** types/**")]
    [InlineData("tsc --outDir other", """ "outDir": "lib" """, "other/**")]
    [InlineData("tsc", """ "outDir": "${configDir}/lib", "composite": true """, "lib/**")]
    [InlineData("tsc -b", """ "outDir": "lib", "rootDir": "src" """, "lib/** tsconfig.tsbuildinfo")]
    [InlineData("tsc", """ "noEmit": true, "incremental": true, "tsBuildInfoFile": "state" """, "state")]
    public void TypeScript_writes_where_its_options_say(string script, string options, string patterns)
    {
        var files = $"-- p/tsconfig.json --\n\uFEFF// A comment.\r\n{{\"compilerOptions\": {{{options}}}}}";

        AssertPatterns(patterns, Infer(script, files));
    }

    [Theory]
    [InlineData("{}", "p/tsconfig.json sets no outDir")]
    [InlineData("{ oops", "p/tsconfig.json is not valid JSON")]
    [InlineData("""{"compilerOptions": {"outFile": "all.js"}}""", "p/tsconfig.json sets outFile")]
    [InlineData("""{"extends": "gone"}""", "its TypeScript configuration extends gone, which pando cannot find")]
    public void A_tsconfig_that_names_no_folder_gives_a_reason(string config, string reason) =>
        AssertUnknown(reason, Infer("tsc", $"-- p/tsconfig.json --\n{config}"));

    [Fact]
    public void Build_mode_follows_references()
    {
        var files = """
            -- p/tsconfig.json --
            {"files": [], "references": [{"path": "./tsconfig.app.json"}]}
            -- p/tsconfig.app.json --
            {"compilerOptions": {"noEmit": true}}
            """;

        AssertPatterns("tsconfig.app.tsbuildinfo", Infer("tsc -b", files));
    }

    [Fact]
    public void An_inherited_path_starts_at_the_config_that_sets_it()
    {
        // An extended config may lie behind a link, which the fake disk cannot hold.
        using var folder = TemporaryFolder.Create();
        var packageFolder = Directory.CreateDirectory(Path.Join(folder.Path, "p")).FullName;
        File.WriteAllText(Path.Join(folder.Path, "base.json"), """{"compilerOptions": {"outDir": "p/lib"}}""");
        File.WriteAllText(Path.Join(packageFolder, "tsconfig.json"), """{"extends": "../base"}""");
        using var checkout = Checkout.Open(new(folder.Path), git: null, new FakeDisk().CreateNotices(), new Timeline());

        AssertPatterns("lib/**", Infer("tsc", checkout));
    }

    [Theory]
    [InlineData("vite", "export default { build: { outDir: 'www' } }", "dist/** www/**")]
    [InlineData("vite", "import { defineConfig } from 'vite'\r\n// outDir: elsewhere\r\n", "dist/**")]
    [InlineData("next", "export default { output: 'export' }", ".next/** out/** !.next/cache/** next-env.d.ts")]
    public void A_literal_folder_in_a_bundler_config_is_an_output(string bundler, string config, string patterns) =>
        AssertPatterns(patterns, Infer($"{bundler} build", $"-- p/{bundler}.config.js --\n{config}"));

    [Theory]
    [InlineData("export default { outDir: folder }", "sets outDir, which may move them")]
    [InlineData("import plugin from 'unknown'", "loads unknown, which may write anywhere")]
    [InlineData("require(name)", "loads code, which may write anywhere")]
    public void Other_code_in_a_bundler_config_gives_a_reason(string config, string reason) =>
        AssertUnknown($"p/vite.config.js {reason}", Infer("vite build", $"-- p/vite.config.js --\n{config}"));

    private static void AssertPatterns(string patterns, InferredOutputs outputs)
    {
        Assert.Null(outputs.WhyNotInferred);
        Assert.Equal(patterns.Split(' '), outputs.Patterns);
    }

    private static void AssertUnknown(string reason, InferredOutputs outputs)
    {
        Assert.Equal(reason, outputs.WhyNotInferred);
        Assert.Empty(outputs.Patterns);
    }

    private static InferredOutputs Infer(string script, string files = "")
    {
        using var checkout = new FakeDisk(files).OpenCheckout();
        return Infer(script, checkout);
    }

    private static InferredOutputs Infer(string script, Checkout checkout)
    {
        var scripts = new Dictionary<string, string>
        {
            ["build"] = script,
            ["pretypes"] = "mkdir -p out",
            ["types"] = "tsc --outDir types",
        };
        var outputs = new OutputList(checkout, new WorkspacePath("p"));
        return new ScriptOutputs(scripts, new TypeScriptOutputs(checkout), outputs).Infer(["build"]);
    }
}
