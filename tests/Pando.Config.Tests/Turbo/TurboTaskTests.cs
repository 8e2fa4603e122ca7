using Pando.Config.Turbo;
using Pando.Model.Configuration;
using static Pando.Config.Tests.Trees;

namespace Pando.Config.Tests.Turbo;

public class TurboTaskTests
{
    [Theory]
    [InlineData("{}", "[$default]")]
    [InlineData("{inputs: [src/**.ts]}", "[src/**/*.ts, package.json, turbo.json]")]
    [InlineData("{inputs: [$TURBO_DEFAULT$, $TURBO_ROOT$/a]}", "[$default, //a]")]
    [InlineData("{inputs: ['!a'], dotEnv: [.env]}", "[$default, !a, .env]")]
    [InlineData("{inputs: [a, '!b', {mode: jit, globs: [c], withDefaults: true}]}", "[$default, a, c]")]
    [InlineData("{inputs: [{mode: dependencyOutputs, globs: [a]}]}", "[$default]")]
    public void Inputs_become_pandos_patterns(string task, string expected) =>
        Assert.Equal(expected, Print(Translate(task)["inputs"]));

    [Theory]
    [InlineData("^build", "[{task: ^build, mayBeMissing: true}]")]
    [InlineData("//#lint", "[{task: //:lint, mayBeMissing: true}]")]
    [InlineData("web#build", "[{task: build, projects: [web], mayBeMissing: true}]")]
    [InlineData("$TOKEN", "[]")]
    public void A_dependency_may_be_missing(string dependency, string expected) =>
        Assert.Equal(expected, Print(Translate($"{{dependsOn: ['{dependency}']}}")["dependsOn"]));

    [Theory]
    [InlineData("{env: [A], dependsOn: [$B]}", "{globalEnv: [G], globalDependencies: [$H]}", "[G, A, B, H]")]
    [InlineData("{env: [A_*, '!A_KEY']}", "{}", "[A_*, !A_KEY]")]
    [InlineData("{env: ['!A_*']}", "{globalEnv: [A_KEY]}", "[A_KEY]")]
    public void Global_and_own_variables_enter_the_key(string task, string rootFile, string expected) =>
        Assert.Equal(expected, Print(Translate(task, rootFile)["envInputs"]));

    [Theory]
    [InlineData("{tasks: {}}", true)]
    [InlineData("{tasks: {}, envMode: loose}", false)]
    [InlineData("{pipeline: {}}", false)]
    [InlineData("{pipeline: {}, globalPassThroughEnv: []}", true)]
    public void Only_strict_mode_hides_variables(string rootFile, bool isStrict) =>
        Assert.Equal(isStrict, Translate("{}", rootFile)["visibleVariables"] is not null);

    private static ConfigNode Translate(string taskYaml, string rootFile = "{}")
    {
        var task = ParseYaml(taskYaml);
        var environment = new TurboEnvironment(task, new TurboGlobals(ParseYaml(rootFile)), frameworkVariables: []);
        return TurboTask.Translate(task, environment, isWorkspace: false);
    }
}
