namespace Pando.EndToEnd.BadInput;

/// <summary>Each command runs with 1 GB of heap and 30 s of processor time.</summary>
public class LimitTests
{
    private static readonly string Laughs =
        "options0: &a0 [x]\n"
        + string.Concat(
            Enumerable
                .Range(1, 30)
                .Select(i => $"options{i}: &a{i} [{string.Join(", ", Enumerable.Repeat($"*a{i - 1}", 9))}]\n")
        );

    public static TheoryData<string, string> Cases =>
        new()
        {
            { "large config", "16 MB" },
            { "large manifest", "256 MB" },
            { "deep YAML", "nested more than 200" },
            { "deep aliases", "nested more than 200" },
            { "deep JSON", "depth of 200" },
            { "deep TOML key", "nested more than 200" },
            { "deep TOML value", "not valid TOML" },
            { "deep template", "200 blocks" },
            { "aliases", "1,000,000 values" },
            { "braces", "10,000 others" },
            { "expression", "over a second" },
            { "projects", "100,000" },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Past_a_limit_comes_a_refusal_that_names_it(string sort, string message)
    {
        static string Times(string text, int count) => string.Concat(Enumerable.Repeat(text, count));
        using var repo = new Repo("-- p/a --\n");
        _ = sort switch
        {
            "large config" => repo.Sh("truncate -s 1G pando.yaml"),
            "large manifest" => repo.Sh("truncate -s 3G package.json"),
            "deep YAML" => repo.Write("pando.yaml", Times("- ", 100_000)),
            "deep aliases" => repo.Write(
                "pando.yaml",
                "k0: &a0 x\n" + string.Concat(Enumerable.Range(1, 5000).Select(i => $"k{i}: &a{i} [[[*a{i - 1}]]]\n"))
            ),
            "deep JSON" => repo.Write("pando.json", Times("[", 100_000)),
            "deep TOML key" => repo.Write("pyproject.toml", $"[tool{Times(".a", 5000)}]"),
            "deep TOML value" => repo.Write("pyproject.toml", $"a = {Times("[", 100_000)}"),
            "deep template" => repo.Write(
                "workspace.yaml",
                $"name: '{{{{{Times("(not ", 50_000)}}}}}'\nprojects: {{}}"
            ),
            "aliases" => repo.Write("pando.yaml", Laughs),
            "braces" => repo.Write("pando.yaml", $"ignore: ['{Times("{a,b}", 60)}']"),
            "expression" => repo.Write(
                "pando.yaml",
                $"projects: {{{Times("a", 60)}: p}}\ntasks: {{t: {{command: x, select: {{include: ['(a*)*\\1b']}}}}}}"
            ),
            _ => repo.Write(
                "pando.json",
                $"{{\"projects\": {{{string.Concat(Enumerable.Range(0, 100_001).Select(i => $"\"p{i}\": \"p\","))}}}}}"
            ),
        };

        var outcome = Capped(repo, "list --affected");
        Assert.Contains(message, outcome.Exits(sort.Contains("TOML") ? 0 : 2).Err);
    }

    [Fact]
    public void A_chain_of_ten_thousand_projects_overflows_nothing()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            tasks: {t: {dependsOn: [^t], select: all}}
            rules: [{use: boundaries, options: {tag: top, forbidden: [bottom], transitive: true}}]
            -- package.json --
            {"workspaces": ["p/*"]}

            """ + string.Concat(Enumerable.Range(0, 10_000).Select(Package))
        ).Touch("p/0/a");

        static string Package(int i)
        {
            var tag = i switch
            {
                0 => "bottom",
                9999 => "top",
                _ => "t",
            };
            return $$$"""
                -- p/{{{i}}}/package.json --
                {"name": "p{{{i}}}", "pando": {"tags": ["{{{tag}}}"]}, "dependencies": {"p{{{i - 1}}}": "*"}}

                """;
        }

        Assert.Contains("10,000 tasks", Capped(repo, "run t --affected --output errors").Exits(0).Out);
        Assert.Equal(10_000, Capped(repo, "graph").Exits(0).Lines.Length);
        Assert.Contains("p9999 depends on p9998", Capped(repo, "why p9999").Exits(0).Out);
        Assert.Contains("p1 → p0", Capped(repo, "rules").Exits(1).Out);
        Capped(repo, "graph --format html").Exits(0);
    }

    [Fact]
    public void Loops_of_links_and_a_pattern_of_many_stars_hang_nothing()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: mkdir -p dist && ln -s . dist/self\n"
                    + $"inputs: [$default, '{string.Concat(Enumerable.Repeat("**/a/", 25))}b']\noutputs: [dist/**]"
            )
        )
            .Write($"p/{string.Concat(Enumerable.Repeat("a/", 60))}c", "")
            .Sh(
                "cd p; ln -s one two; ln -s two one; ln -s .. up; ln -s package.json package.json; mkdir x y; "
                    + "ln -s ../y x/y; ln -s ../x y/x"
            )
            .Commit()
            .Touch("p/in");

        Assert.Contains("1 passed", Capped(repo, "run t --affected").Exits(0).Out);
        Assert.Contains("1 cached", Capped(repo, "run t").Exits(0).Out);
        Capped(repo, "focus -p p --copy ../copy").Exits(0);
    }

    private static Outcome Capped(Repo repo, string arguments) =>
        repo.Exec("sh", "-c", $"ulimit -t 30; DOTNET_GCHeapHardLimit=40000000 exec $PANDO {arguments}");
}
