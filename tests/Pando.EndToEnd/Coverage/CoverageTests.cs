using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Coverage;

/// <summary>How <c>pando coverage</c> collects and merges reports, and applies thresholds.</summary>
public class CoverageTests
{
    private const string Reported = """
        -- pando.yaml --
        projects: {a: a, b: b, bare: bare, notes: notes}
        -- a/one.js --
        -- a/gen/made.js --
        -- b/Two.cs --
        -- bare/three.py --
        -- notes/read.md --
        -- a/coverage/lcov.info --
        TN:
        SF:one.js
        DA:1,1
        DA:2,0
        DA:3,0,checksum
        end_of_record
        SF:gen/made.js
        DA:1,0
        end_of_record
        SF:../b/Two.cs
        DA:7,2
        end_of_record
        -- b/out/coverage.xml --
        <?xml version="1.0"?><!DOCTYPE coverage SYSTEM "http://example.invalid/coverage-04.dtd">
        <coverage line-rate="0"><sources><source>D:\agent\work\</source></sources><packages><package><classes>
          <class filename="b\two.cs"><methods><method><lines><line number="7" hits="0"/></lines></method></methods><lines><line number="7" hits="0"/><line number="8" hits="1"/></lines></class>
          <class filename="/_/a/one.js"><lines><line number="2" hits="3"/></lines></class>
          <class filename="b\obj\Generated.cs"><lines><line number="1" hits="0"/></lines></class>
        </classes></package></packages></coverage>
        """;

    private const string Both = "**/{lcov.info,coverage.xml}";

    [Fact]
    public void Reports_merge_by_line_under_the_project_that_owns_the_file()
    {
        using var repo = new Repo(Reported);
        Assert.Equal(
            ["a 2/4 50 ok", "b 2/2 100 ok", "bare 0/0  warn", " 4/6 66.66 ok"],
            Shares(repo, 0, "--reports", Both, "--lcov", "../all.info", "--cobertura", "../all.xml")
        );
        Assert.Contains("SF:b/Two.cs\nDA:7,2\nDA:8,1\n", repo.Read("../all.info"));
        Assert.Equal(Shares(repo, 0, "--reports", "../all.info"), Shares(repo, 0, "--reports", "../all.xml"));
        Assert.Contains(
            "no report",
            repo.Pando("coverage", "--reports", Both).Lines.Single(line => line.Contains("bare"))
        );
        Assert.Equal(["b 2/2 100 ok", " 2/2 100 ok"], Shares(repo, 0, "--reports", Both, "-p", "b"));
    }

    [Theory]
    [InlineData("{threshold: 60, exclude: [bare]}", 1, "error ok ok")]
    [InlineData("{threshold: 60, exclude: [bare, '**/gen']}", 0, "ok ok ok")]
    [InlineData("{threshold: 60, warningThreshold: 70, allowFailure: [a, bare]}", 0, "warn ok warn warn")]
    [InlineData("{threshold: 50}", 1, "ok ok error ok")]
    [InlineData("{threshold: 67, projects: {a: {threshold: 50}, bare: {threshold: 0}}}", 1, "ok ok warn error")]
    public void Thresholds_hold_for_each_project_and_for_the_whole(string settings, int exitCode, string statuses)
    {
        using var repo = new Repo(Reported).Replace("pando.yaml", "projects:", $"coverage: {settings}\nprojects:");
        Assert.Equal(
            statuses,
            string.Join(' ', Shares(repo, exitCode, "--reports", Both).Select(share => share.Split(' ')[^1]))
        );
    }

    [Theory]
    [InlineData("a/coverage/lcov.info", "DA:2,0", "DA:two", "lcov.info:4")]
    [InlineData("a/coverage/lcov.info", "DA:7,2\nend_of_record", "DA:7,2", "cut short")]
    [InlineData("b/out/coverage.xml", "</classes>", "", "coverage.xml:6")]
    public void A_damaged_report_is_refused_by_name(string file, string before, string after, string message)
    {
        using var repo = new Repo(Reported).Replace(file, before, after);
        repo.Pando("coverage", "--reports", Both).IsRefused(message);
        repo.Pando("coverage", "--reports", "none/*").IsRefused("no report matches");
    }

    [Fact]
    public void The_example_is_measured_and_cached_and_its_lines_equal_ReportGenerators()
    {
        using var repo = Repo.Shop();
        var first = Shares(repo, 0);
        Assert.Equal(
            ["@shop/price-format", "@shop/storefront", "Shop.Api", "Shop.Catalog", "Shop.Money", "Shop.Orders", ""],
            first.Select(share => share.Split(' ')[0])
        );
        Assert.Equal(["Shop.Api 0/0  warn"], first.Where(share => share.Contains("/0 ")));

        const string Raw = ".pando/measuring/**/*.cobertura.xml";
        repo.Sh(
            $"DOTNET_ROLL_FORWARD=Major '{Repository.Root}/artifacts/tools/reportgenerator' '-reports:{Raw}' "
                + "-targetdir:../summary -reporttypes:JsonSummary"
        );
        var theirs = JsonNode.Parse(repo.Read("../summary/Summary.json"))!["coverage"]!["assemblies"]!
            .AsArray()
            .Select(one => $"{one!["name"]} {one["coveredlines"]}/{one["coverablelines"]}")
            .ToList();
        static IEnumerable<string> Counts(string[] shares) =>
            shares
                .Where(share => share.StartsWith("Shop", StringComparison.Ordinal) && !share.Contains("/0 "))
                .Select(share => string.Join(' ', share.Split(' ')[..2]));
        Assert.Equal(theirs, Counts(Shares(repo, 0, "--kind", "dotnet", "--reports", Raw)));
        Assert.Equal(theirs.Where(line => !line.Contains("Tests")), Counts(first));

        Assert.Equal(first, Shares(repo.Sh("rm -r .pando"), 0, "--export", "../run.json"));
        Assert.DoesNotContain("\"miss\"", repo.Read("../run.json"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void Mix_credits_a_dependency_with_what_anothers_tests_reach_and_its_cover_data_is_read()
    {
        using var repo = new Repo(
            Manifests.Ignored
                + Manifests.Mix("base")
                + Manifests.Mix("app", "{:base, path: \"../base\"}")
                + Manifests.ExUnit("app", "App.go() == 1")
                + """
                -- base/lib/base.ex --
                defmodule Bottom do
                  def one, do: Enum.sum([1])
                  def two, do: Enum.sum([2])
                end
                -- app/lib/app.ex --
                defmodule App do
                  def go, do: Bottom.one()
                end
                """
        );
        Assert.Equal(["app 1/1 100 ok", "base 1/2 50 ok", " 2/3 66.66 ok"], Shares(repo, 0));

        repo.Sh("cd app && mix test --cover --export-coverage one");
        Assert.Equal("app 1/1 100 ok", Shares(repo, 0, "--reports", "**/*.coverdata")[0]);
        Assert.Equal("app 1/1 100 ok", Shares(repo.Sh("rm -r app/_build"), 0, "--reports", "app/cover")[0]);
    }

    [Fact]
    public void Node_Go_and_Python_are_measured_by_their_own_means_and_a_failing_test_fails()
    {
        using var repo = new Repo(
            Manifests.Ignored
                + Manifests.GoModule("gopher", code: "func One() int { return 1 }\nfunc Two() int { return 2 }")
                + Manifests.Python("snake", more: "[tool.coverage]")
                + """
                -- gopher/a_test.go --
                package gopher
                import "testing"
                func TestOne(t *testing.T) { One() }
                -- snake/lib.py --
                def one():
                    return 1
                def two():
                    return 2
                -- snake/test_lib.py --
                import unittest, lib
                class It(unittest.TestCase):
                    def test_one(self): lib.one()
                -- web/package.json --
                {"name": "web", "scripts": {"test": "node test/run.js"}}
                -- web/index.js --
                // Says which.
                exports.pick = (first) => {
                  if (first) {
                    return "é";
                  }
                  /* Never
                     reached. */
                  return 2;
                };
                -- web/test/run.js --
                require("..").pick(true);
                """
        ).Install("python3", "exec /usr/bin/python3 \"$@\"");

        Assert.Equal(["example.test/gopher 1/2 50 ok", "snake 3/4 75 ok", "web 3/4 75 ok"], Shares(repo, 0)[..3]);
        Assert.Equal("web 0/0  warn", Shares(repo.Write("web/test/run.js", "throw 1"), 1)[2]);
    }

    [Fact]
    public void A_task_of_the_users_own_gives_its_report()
    {
        using var repo = new Repo(
            Samples
                .Single(
                    "command: mkdir -p dist && printf 'SF:in\\nDA:1,1\\nend_of_record\\n' > dist/my.lcov\n"
                        + "outputs: [dist/**]"
                )
                .Replace("  t:", "  coverage:")
        );
        Assert.Equal("p 1/1 100 ok", Shares(repo, 0)[0]);
    }

    private static string[] Shares(Repo repo, int exitCode, params string[] flags)
    {
        var whole = repo.Pando(["coverage", "--json", .. flags]).Exits(exitCode).Json;
        return
        [
            .. whole["projects"]!
                .AsArray()
                .Append(whole)
                .Select(share =>
                    $"{share!["name"]} {share["covered"]}/{share["lines"]} {share["percent"]} {share["status"]}"
                ),
        ];
    }
}
