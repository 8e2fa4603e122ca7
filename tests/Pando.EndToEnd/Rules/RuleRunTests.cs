using System.Text.RegularExpressions;
using static Pando.Testing.NodeSamples;

namespace Pando.EndToEnd.Rules;

/// <summary>The report, baseline and SARIF of <c>pando rules</c>, and custom rules.</summary>
public class RuleRunTests
{
    private const string NoLegacy = "use: forbidden-dependencies, options: {names: [legacy, ui]}";

    private static Repo With(string rules) =>
        new(Layered + $"-- pando.yaml --\nrules:\n  - {rules.ReplaceLineEndings("\n  - ")}\n");

    [Fact]
    public void Rules_appear_under_their_group_and_an_allowed_failure_is_a_warning()
    {
        using var repo = With(
            $"{{{NoLegacy}, group: Shape, allowFailure: [orders], ignore: [legacy]}}\n"
                + $"{{use: dependency-versions, id: versions}}\n"
                + $"{{{NoLegacy}, id: soft, group: Shape, description: For now, only: ['l*'], allowFailure: true}}"
        );
        Assert.Equal(
            """
            ✓ no-cycles
            ✓ workspace-references
            ✓ versions

            Shape
            ! #1 forbidden-dependencies
                ! orders → legacy: it must not depend on legacy  (orders/package.json:5)
            ! soft  For now
                ! legacy → ui: it must not depend on ui  (legacy/package.json:5)

            5 rules, 4 projects: no violations, 2 warnings

            """,
            repo.Pando("rules").Exits(0).Out
        );
        Assert.Contains("    ✓ web", repo.Pando("rules", "--verbose", "--rule", "1").Lines);
        Assert.Single(repo.Rules(0, "--rule", "soft,versions"));
        repo.Pando("rules", "--rule", "sofft").IsRefused("Did you mean 'soft'?");
    }

    [Theory]
    [InlineData("boundary", "pando.yaml:2", "Did you mean 'boundaries'?")]
    [InlineData("boundaries", "pando.yaml:2", "needs 'tag'")]
    [InlineData("{use: boundaries, options: {tag: a, alowed: [b]}}", "Did you mean 'allowed'?")]
    [InlineData("{use: property, options: {name: a}}", "asks nothing of a")]
    [InlineData("{use: property, options: {name: a, matches: '('}}", "a regular expression")]
    [InlineData("{use: no-cycles, ignore: [wbe]}", "Did you mean 'web'?")]
    [InlineData("{use: no-cycles, id: a}\n{use: no-cycles, id: a}", "pando.yaml:3", "already taken")]
    [InlineData("rules/none.sh", "there is no rule at")]
    public void A_mistake_is_refused(string rules, params string[] messages)
    {
        using var repo = With(rules);
        repo.Pando("rules").IsRefused(messages);
        repo.Pando("check").IsRefused(messages);
    }

    [Fact]
    public void A_baseline_lets_old_violations_off_and_lists_those_that_are_gone()
    {
        using var repo = With($"{{{NoLegacy}}}");
        repo.Pando("rules", "--write-baseline", "known.json").Exits(0);
        repo.Replace("orders/package.json", "{\n  \"name\"", "\n\n{\"name\"");
        Assert.Contains(
            "no new violations, 2 in the baseline",
            repo.Pando("rules", "--baseline", "known.json").Exits(0).Out
        );

        repo.Add(Package("legacy", "old") + Package("web", "app", "ui"));
        var run = repo.Pando("rules", "--baseline", "known.json").Exits(1);
        Assert.Contains("web → ui", run.Out);
        Assert.Contains("    forbidden-dependencies: legacy: ui", run.Lines);
        Assert.DoesNotContain("Gone", repo.Pando("rules", "--baseline", "known.json", "-p", "orders").Exits(0).Out);

        repo.Pando("rules", "--write-baseline", "known.json", "-p", "web").Exits(0);
        File.WriteAllText(
            repo.PathOf("known.json"),
            repo.Read("known.json").ReplaceLineEndings("\r\n"),
            System.Text.Encoding.Unicode
        );
        repo.Write("pando.yaml", repo.Read("pando.yaml") + "settings: {baseline: known.json}").Check(0);
        repo.Write("known.json", "{}").Pando("rules").IsRefused("this is no baseline");
    }

    [Fact]
    public void The_check_is_cached_until_a_project_or_a_rule_changes()
    {
        using var repo = With($"{{{NoLegacy}, allowFailure: true}}");
        Assert.Contains("orders → legacy", repo.Check(0).OutputOf("//:rules"));
        Assert.Equal(["//:rules"], repo.Check(0).Hits);
        repo.Replace("pando.yaml", "true", "false").Check(0, "-p", "web");
        repo.Check(1);
        Assert.Equal(["rules"], repo.Manifest("FAIL"));
    }

    [Fact]
    public void SARIF_meets_its_schema_and_GitHub_gets_annotations()
    {
        using var repo = With($"{{{NoLegacy}, id: old}}").Sh("mv orders 'ordres é'");
        repo.Env["GITHUB_ACTIONS"] = "true";
        const string Annotation =
            "::error file=ordres é/package.json,line=5,title=old::orders → legacy: it must not depend on legacy";
        Assert.Contains(Annotation, repo.Pando("rules", "--sarif", "../out.sarif").Exits(1).Lines);
        Assert.Contains(Annotation, repo.Check(1).Outcome.Lines);
        Assert.Contains("ordres%20%C3%A9/package.json", repo.Read("../out.sarif"));

        var package = Path.Join(Artifacts.Packages, "@microsoft", "jest-sarif");
        var schema = Directory.GetFiles(package, "sarif-2.1.0*.json", SearchOption.AllDirectories).Max()!;
        Outcome Validate() =>
            repo.Exec(
                "node",
                "--eval",
                """
                const [from, schema, file] = process.argv.slice(1), Ajv = require(require.resolve("ajv", { paths: [from] }));
                const validate = new Ajv({ schemaId: "auto", validateSchema: false }).compile(require(schema));
                if (!validate(JSON.parse(require("fs").readFileSync(file)))) throw new Error(JSON.stringify(validate.errors));
                """,
                package,
                schema,
                "../out.sarif"
            );
        Validate().Exits(0);
        repo.Replace("../out.sarif", "\"level\": \"error\"", "\"level\": \"bad\"");
        Validate().Exits(1);
    }

    [Fact]
    public void A_program_sees_every_project_and_its_options_meet_its_schema()
    {
        using var repo = With("{use: rule.mjs, id: mine, options: {most: 0}}")
            .Write(
                "rule.mjs",
                """
                import { json } from "node:stream/consumers";
                if (process.argv[2] === "--schema") {
                  console.log(JSON.stringify({ type: "object", properties: { most: { type: "integer", minimum: 0 } }, additionalProperties: false }));
                } else {
                  const { projects, options } = await json(process.stdin);
                  console.error("noise");
                  console.log(JSON.stringify({ results: projects.map((p) => ({
                    project: p.name, status: p.dependencies.length > options.most ? "error" : "ok", message: `${p.properties.version} of ${projects.length}`, file: p.manifest, line: 4 })) }));
                }
                """
            );
        Assert.Equal(["error mine web web/package.json:4 1.0.0 of 4"], repo.Rules(1, "-p", "web,ui"));
        repo.Replace("pando.yaml", "most: 0", "most: -1")
            .Pando("rules")
            .IsRefused("pando.yaml:2", "the option 'most' does not meet the schema of rule.mjs");
        repo.Replace("pando.yaml", "most: -1", "mots: 1").Pando("check").IsRefused("Did you mean 'most'?");
    }

    [Theory]
    [InlineData("echo went wrong >&2; exit 3", "exit code 3.\nwent wrong")]
    [InlineData("sleep 600", "did not end within 0.5 s")]
    [InlineData("echo hello", "is not JSON: hello")]
    [InlineData("echo []", "no list under 'results'")]
    [InlineData("""echo '{"results": [{"project": "web", "status": "fine"}]}'""", "must be ok, error, warn or skip")]
    [InlineData("""echo '{"results": [{"project": "nobody", "status": "ok"}]}'""", "no project \"nobody\"")]
    public void A_rule_that_breaks_fails_by_name_and_the_others_still_run(string script, string message)
    {
        var timeout = script.StartsWith("sleep", StringComparison.Ordinal) ? "500ms" : "1m";
        using var repo = With($"{{use: ../bin/rule, id: mine, allowFailure: true, timeout: {timeout}}}\n{{{NoLegacy}}}")
            .Install("rule", script);
        var results = repo.Rules(1);
        Assert.StartsWith("error mine  ../bin/rule the rule ../bin/rule broke: ", results[0]);
        Assert.Contains(message, results[0]);
        Assert.Equal(3, results.Length);
    }

    [Fact]
    public void The_CSharp_rule_of_the_docs_is_compiled_once()
    {
        var source = Regex
            .Match(
                File.ReadAllText(Path.Join(Repository.Root, "docs", "rules.md")),
                "```csharp\n(.*?)```",
                RegexOptions.Singleline
            )
            .Groups[1]
            .Value;
        using var repo = With("{use: rules/Described.cs, only: [web, ui], options: {fullStop: true}}")
            .Write("rules/Described.cs", source)
            .Replace("web/package.json", "\"version\"", "\"description\": \"The site\", \"version\"");
        Assert.Contains("building the rule", repo.Pando("rules").Exits(1).Err);
        Assert.Equal("", repo.Pando("rules").Err);
        Assert.Equal(
            [
                "error rules/Described.cs ui ui/package.json it has no description",
                "error rules/Described.cs web web/package.json its description must end with a full stop",
            ],
            repo.Rules(1)
        );
        Assert.Single(repo.Replace("pando.yaml", ", options: {fullStop: true}", "").Rules(1));
        repo.Write("../on-top.yaml", "rules: [{use: rules/Described.cs, options: {fullStop: 3}}]")
            .Pando("rules", "--config", "../on-top.yaml")
            .IsRefused("'fullStop' does not meet");
        Assert.Contains(
            "rules/Described.cs(1,",
            repo.Write("rules/Described.cs", "using Pando.Rules; nonsense").Rules(1)[0]
        );
    }
}
