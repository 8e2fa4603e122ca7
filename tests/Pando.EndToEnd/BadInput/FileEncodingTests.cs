using System.Text;

namespace Pando.EndToEnd.BadInput;

/// <summary>One workspace with every file that pando parses itself, saved in each way.</summary>
public class FileEncodingTests
{
    public const string Files = """
        -- pando.yaml --
        name: Café İ
        tasks:
          build: &shared {command: "echo é", timeout: 1.5m, outputs: ["dist/{a,b}/**"]}
          again: {<<: *shared, dependsOn: [build]}
        settings: {parallelism: INFINITE}
        imports: true
        releases: {version: {file: VERSION}, sets: {all: {projects: all}}}
        coverage: {threshold: 12.5, allowFailure: true}
        -- VERSION --
        1.2.3
        -- turbo.json --
        {"tasks": {"lint": {"dependsOn": ["^lint"], /* é */ "inputs": ["src/**"],}}}
        -- package.json --
        {"workspaces": ["pâckages/*"]}
        -- package-lock.json --
        {"lockfileVersion": 3, "packages": {"": {}, "pâckages/web": {"dependencies": {"dep": "1"}}, "node_modules/dep": {"version": "1.0.0"}}}
        -- pâckages/web/package.json --
        {"name": "web", "description": "Ünïcode", "dependencies": {"dep": "1"}, "scripts": {"lint": "cat ../../VERSION | sh -c 'x' > y"}}
        -- pâckages/web/tsconfig.json --
        {"compilerOptions": {"paths": {"~/*": ["../INIT/*"]}}}
        -- pâckages/web/a.ts --
        const r = /['`]/, t = `${1}`; // é
        import x from "~/a";
        -- pâckages/INIT/package.json --
        {"name": "INIT"}
        -- pâckages/INIT/a.ts --
        -- pâckages/INIT/pando.project.json --
        {"tags": ["é"]}
        -- pnpm/pnpm-workspace.yaml --
        packages: [one]
        catalog: {dep: ^1.0.0}
        -- pnpm/pnpm-lock.yaml --
        lockfileVersion: '9.0'
        importers:
          one: {dependencies: {dep: {specifier: 'catalog:', version: 1.0.0}}}
        packages: {dep@1.0.0: {resolution: {integrity: x}}}
        snapshots: {dep@1.0.0: {}}
        -- pnpm/one/package.json --
        {"name": "one", "dependencies": {"dep": "catalog:"}}
        -- yarn/package.json --
        {"name": "classic", "dependencies": {"dep": "^1"}}
        -- yarn/yarn.lock --
        dep@^1, "dep@~1":
          version "1.0.0"
          dependencies:
            dep "~1"
        -- berry/package.json --
        {"name": "berry", "dependencies": {"dep": "^1"}}
        -- berry/yarn.lock --
        __metadata:
          version: 8
        "berry@workspace:.": {resolution: "berry@workspace:.", dependencies: {dep: "npm:^1"}}
        "dep@npm:^1": {version: 1.0.0, resolution: "dep@npm:1.0.0"}
        -- go.work --
        go 1.19
        use (
          ./left // é
          ./right
        )
        -- left/go.mod --
        module left
        require right v1.0.0
        replace right => ../right
        -- left/a.go --
        package left
        //go:embed x
        import ("right"; _ `fmt`)
        -- right/go.mod --
        module right
        -- snake/pyproject.toml --
        [project]
        name = "Snake"
        dependencies = ["Dep[a,b] >= 1, <2 ; python_version > '3'", "egg @ file:../egg"]
        -- snake/uv.lock --
        [[package]]
        name = "snake"
        dependencies = [{name = "dep"}]
        [[package]]
        name = "dep"
        version = "1.0.0"
        -- egg/pyproject.toml --
        [tool.poetry]
        name = "egg"
        [tool.poetry.dependencies]
        dep = {version = "^1", optional = true}
        -- All.sln --

        Microsoft Visual Studio Solution File, Format Version 12.00
        Project("{9A19103F-16F7-4668-BE54-9A1E7A4F7556}") = "é", "pâckages\web\package.json", "{0A19103F-16F7-4668-BE54-9A1E7A4F7556}"
        EndProject
        -- All.slnx --
        <Solution><Project Path="pâckages/web/package.json" Type="C#" /></Solution>
        -- All.slnf --
        {"solution": {"path": "All.sln", "projects": ["pâckages\\web\\package.json"]}}
        -- reports/lcov.info --
        SF:pâckages/web/a.ts
        DA:1,1
        end_of_record
        -- reports/cobertura.xml --
        <?xml version="1.0" encoding="utf-8"?>
        <coverage><packages><package><classes><class filename="pâckages\web\a.ts"><lines><line number="2" hits="0.0"/></lines></class></classes></package></packages></coverage>
        -- reports/go.out --
        mode: set
        left/a.go:1.1,2.2 1 1
        -- run.json --
        {"tasks": [{"id": "web:build", "project": "web", "task": "build", "durationMs": 5, "startedAt": "2026-01-01T10:00:00.000Z"}]}
        -- known.json --
        {"version": 1, "violations": [{"rule": "no-cycles", "project": "web", "subject": "é"}]}
        -- blaze/workspace.yaml --
        name: blaze
        projects: {p: p}
        -- blaze/.env --
        export WORD="é\n$HOME" # why
        -- blaze/.blaze/variables.json --
        {"vars": {"list": ["a", "é"]}}
        -- blaze/p/project.yaml --
        targets: {t: {executor: "std:commands", options: {commands: ["echo {{#each vars.list}}{{#if (eq this 'a')}}{{@index}}{{else}}{{this}}{{/if}}{{/each}} {{environment.WORD}}"]}}}
        """;

    /// <summary>Between them, these read every file.</summary>
    public static readonly string[] Commands =
    [
        "list --json",
        "run again lint --dry-run --json --partitions 2 --partition 1 --timings run.json",
        "release --json",
        "coverage --json --reports reports/*",
        "list --solution All.sln",
        "list --solution All.slnx",
        "list --solution All.slnf",
        "rules --json --baseline known.json",
        "-C blaze run t --dry-run --json",
    ];

    [Theory]
    [InlineData("BOM")]
    [InlineData("UTF-16")]
    [InlineData("UTF-16BE")]
    [InlineData("CRLF")]
    [InlineData("tr_TR.UTF-8")]
    [InlineData("de_DE.UTF-8")]
    public void Each_way_gives_the_same_results(string way)
    {
        using var repo = new Repo(Files);
        string[] Results() =>
            [
                .. Commands
                    .Select(command => repo.Pando(command.Split(' ')).Exits(0))
                    .Select(outcome => outcome.Out + outcome.Err),
            ];
        var clean = Results();
        Assert.All(clean[4..7], listed => Assert.Contains("1 project", listed));

        Save(repo, way);
        Assert.Equal(clean, Results());
        repo.Commit();
        foreach (
            var (lockfile, user) in new[]
            {
                ("package-lock.json", "web"),
                ("pnpm/pnpm-lock.yaml", "one"),
                ("yarn/yarn.lock", "classic"),
                ("berry/yarn.lock", "berry"),
                ("snake/uv.lock", "Snake"),
            }
        )
        {
            var why = repo.Replace(lockfile, "1.0.0", "1.0.1").Pando("why", user).Exits(0).Out;
            Assert.DoesNotContain("all of it counts", why);
            Assert.Contains(lockfile, why);
        }
    }

    [Theory]
    [InlineData("UTF-16", "tr_TR.UTF-8")]
    [InlineData("CRLF", "de_DE.UTF-8")]
    public void So_does_a_DotNet_build_in_a_folder_with_accents(string way, string locale)
    {
        using var repo = new Repo(
            Samples.Net10
                + Samples.CSharp("Lİb é")
                + Samples.Exe("INIT", "Console.Write(\"é\");", Samples.References("Lİb é"))
        );
        Save(repo, way);
        Save(repo, locale);
        Assert.Equal(["INIT > Lİb é"], repo.Edges());
        Assert.Equal(repo.Run("build").Misses, repo.Run("build").Hits);
        Assert.Equal("é", repo.Exec("dotnet", "INIT/bin/Debug/net10.0/INIT.dll").Out);
    }

    [Fact]
    public void What_cannot_be_read_is_refused_with_the_cause()
    {
        using var repo = new Repo(Manifests.Crate("rusty") + Manifests.Mix("mixed"));
        Save(repo, "UTF-16");
        Assert.Equal(
            2,
            repo.Pando("list").Exits(0).Warnings.Count(warning => warning.Contains("UTF-16", StringComparison.Ordinal))
        );

        File.WriteAllBytes(repo.PathOf("pando.yaml"), Encoding.Latin1.GetBytes("\nname: café"));
        repo.Pando("list").IsRefused("pando.yaml:2", "UTF-8");
    }

    private static void Save(Repo repo, string way)
    {
        if (way.Contains('_'))
            repo.Env["LC_ALL"] = way;
        repo.Env["LANG"] = way;
        foreach (var file in repo.Git("ls-files", "-z").Split('\0').Where(file => file is not ("" or ".gitignore")))
        {
            Encoding encoding = way switch
            {
                "BOM" => Encoding.UTF8,
                "UTF-16" => Encoding.Unicode,
                "UTF-16BE" => Encoding.BigEndianUnicode,
                _ => new UTF8Encoding(false),
            };
            File.WriteAllText(
                repo.PathOf(file),
                way == "CRLF" ? repo.Read(file).ReplaceLineEndings("\r\n") : repo.Read(file),
                encoding
            );
        }
    }
}
