using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node;

public class OutputInferenceTests
{
    [Theory]
    [InlineData("next build && tsc -p a.json --outDir dist", "", ".next/** !.next/cache/** next-env.d.ts dist/**")]
    [InlineData("rimraf out && NODE_ENV=production npx vite build --outDir=out 2>&1", "", "out/**")]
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

        Assert.Null(inferred.WhyNotInferred);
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
        Assert.Contains(reason, inferred.WhyNotInferred);
    }

    [WindowsTheory]
    [InlineData("tsc --outDir lib >NUL && echo 'done'", "lib/**")]
    [InlineData("tsc --outDir 'lib'", "")]
    [InlineData("tsc --outDir lib; vite build", "")]
    public void On_Windows_they_are_inferred_only_where_the_shell_makes_no_difference(string script, string patterns) =>
        Assert.Equal(patterns, string.Join(' ', Infer(script, "-- p/tsconfig.json --\n{}").Patterns));

    [Fact]
    public void A_variable_that_moves_them_is_known_by_the_rules_of_the_system() =>
        Assert.Equal(OperatingSystem.IsWindows(), Bundler.IsFolderVariable("Build_Path"));

    private static InferredOutputs Infer(string script, string files)
    {
        var disk = new FakeDisk().Write(".gitignore", "bin/\nobj/\ndist/\nnode_modules\n").Add(files);
        using var checkout = disk.OpenCheckout();
        var scripts = new Dictionary<string, string>
        {
            ["build"] = script,
            ["pretypes"] = "mkdir out",
            ["types"] = "tsc --outDir types",
        };
        return new ScriptOutputs(scripts, new(checkout), new(checkout, new WorkspacePath("p"))).Infer(["build"]);
    }
}
