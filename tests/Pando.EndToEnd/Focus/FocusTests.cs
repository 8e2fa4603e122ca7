namespace Pando.EndToEnd.Focus;

/// <summary>The sparse checkouts of <c>pando focus</c> and <c>pando clone</c>.</summary>
public class FocusTests
{
    private const string Wide =
        Samples.Chain
        + """

            -- libs/lib/pando.project.yaml --
            inputs: [//protos/a *.proto]
            -- libs/lib/nested/package.json --
            {"name": "@x/nested"}
            -- libs/notes --
            -- protos/a [1].proto --
            -- protos/b.proto --
            -- docs/index.md --
            """;

    private static readonly string DotNet =
        Samples.Net10
        + Samples.CSharp("Core")
        + Samples.CSharp("Other")
        + "-- Other/Secret.cs --\nclass Secret { }\n"
        + Samples.Exe(
            "Api",
            "Console.Write(Linked.Word);",
            Samples.References("Core") + """<Import Project="../build/more.xml" />"""
        )
        + """
            -- build/more.xml --
            <Project><ItemGroup><Compile Include="../shared/Linked.cs" /></ItemGroup></Project>
            -- shared/Linked.cs --
            static class Linked { public const string Word = "linked"; }
            -- shared/Unused.cs --
            -- pando.yaml --
            projects: {Other: {tags: [far]}}
            -- All.slnx --
            <Solution><Project Path="Api/Api.csproj" /><Project Path="Core/Core.csproj" /><Project Path="Other/Other.csproj" /></Solution>
            """;

    [Fact]
    public void Focus_narrows_widens_and_restores()
    {
        using var repo = new Repo(Wide);
        var whole = Files(repo);
        repo.Run("build", "-p", "lib");

        repo.Pando("focus", "-p", "lib").Exits(0);
        Assert.Equal(
            [
                "libs/core/src/a",
                "libs/lib/pando.project.yaml",
                "libs/lib/src/a",
                "libs/notes",
                "pando.yaml",
                "protos/a [1].proto",
            ],
            Files(repo)
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));
        Assert.Equal(["core:build", "lib:build"], repo.Run("build").Hits);

        repo.Pando("focus", "--add", "-p", "@x/nested").Exits(0);
        Assert.Equal(["@x/nested", "core", "lib"], repo.List());
        repo.Pando("focus", "-p", "nobody").IsRefused("no project 'nobody'");
        Assert.Equal(["@x/nested", "core", "lib"], repo.List());
        repo.Pando("focus", "-p", "app").Exits(0);
        Assert.Equal(["app", "core", "lib"], repo.List());

        repo.Pando("focus", "--off").Exits(0);
        Assert.Equal(whole, Files(repo));
    }

    [Fact]
    public void Other_commands_say_what_is_absent_and_do_not_take_it_for_deleted()
    {
        using var repo = new Repo(Wide).Sh("git checkout -qb change").Touch("tools/tool/src/a").Commit();
        repo.Pando("focus", "-p", "lib").Exits(0);

        var status = repo.Pando("status", "--json").Exits(0);
        Assert.Equal(("[]", "[]"), (status.Json["projects"]!.ToJsonString(), status.Json["unowned"]!.ToJsonString()));
        Assert.Contains("@x/nested, app, tool", status.Err);
        Assert.Contains("  tool  tools/tool", repo.Pando("focus").Exits(0).Lines);
        repo.Pando("run", "build", "-p", "app").IsRefused("pando focus --add -p app");
        repo.Pando("run", "app:build").IsRefused("absent");
        repo.Pando("run", "biuld").IsRefused("no project has");
        repo.Check(0);

        repo.Sh("git sparse-checkout set --cone apps");
        Assert.Contains("absent", repo.Run(1, "build").OutputOf("lib:build"));
    }

    [Fact]
    public void No_uncommitted_change_is_lost()
    {
        using var repo = new Repo(Wide)
            .Write("tools/tool/src/a", "staged")
            .Sh("git add -A")
            .Write("docs/index.md", "edited")
            .Write("libs/lib/nested/new", "new")
            .Write("apps/app/dist/own", "ignored");
        var before = repo.Git("status", "--porcelain");

        Assert.Contains(
            "@x/nested, tool",
            string.Join(
                ", ",
                repo.Pando("focus", "-p", "core").Exits(0).Warnings.Single().Split(": ")[^1].Split(", ").Order()
            )
        );
        Assert.Equal(before, repo.Git("status", "--porcelain"));
        Assert.Equal(
            "staged edited new ignored",
            string.Join(
                ' ',
                "tools/tool/src/a docs/index.md libs/lib/nested/new apps/app/dist/own".Split(' ').Select(repo.Read)
            )
        );
        Assert.False(repo.Has("apps/app/src"));
    }

    [Fact]
    public void A_clone_fetches_no_other_projects_sources_and_builds()
    {
        using var repo = new Repo(DotNet).Commit().Sh("git config uploadpack.allowFilter true");
        var secret = repo.Git("rev-parse", "HEAD:Other/Secret.cs");
        repo.Pando("clone", repo.Root, "../light", "-p", "Api", "--depth", "1").Exits(0);

        repo.Root = repo.PathOf("../light");
        Assert.Equal(
            [
                "All.slnx",
                "Api/Api.csproj",
                "Api/Program.cs",
                "Core/Core.csproj",
                "Directory.Build.props",
                "build/more.xml",
                "pando.yaml",
                "shared/Linked.cs",
            ],
            Files(repo)
        );
        Assert.Contains($"?{secret}", repo.Git("rev-list", "--objects", "--missing=print", "HEAD"));
        Assert.Equal("1", repo.Git("rev-list", "--count", "HEAD"));
        Assert.Equal(["Api:build", "Core:build"], repo.Run("build").Misses);
        repo.Pando("clone", "../nowhere", "../x").IsRefused("git clone failed");
    }

    [Fact]
    public void A_filter_and_a_copy_build_by_themselves()
    {
        using var repo = new Repo(DotNet);
        repo.Pando("focus", "-p", "Api", "--slnf", "ide/api.slnf", "--copy", "../image").Exits(0);
        Assert.Equal(["Api", "Core"], repo.List("--solution", "ide/api.slnf"));
        Assert.DoesNotContain("Other", repo.Exec("dotnet", "restore", "ide/api.slnf").Exits(0).Out);
        repo.Pando("focus", "-p", "Api", "--copy", "../image").IsRefused("not empty");

        repo.Root = repo.PathOf("../image");
        Assert.Equal(["Api", "Core"], repo.List());
        Assert.EndsWith(
            "linked",
            repo.Exec("sh", "-c", "dotnet build -v q && dotnet Api/bin/Debug/net10.0/Api.dll").Exits(0).Out
        );
    }

    [Fact]
    public void Toolchains_that_need_every_member_keep_working()
    {
        using var repo = new Repo(
            Manifests.Ignored
                + "-- Cargo.toml --\n[workspace]\nmembers = [\"one\", \"two\"]\nresolver = \"2\"\n-- go.work --\ngo 1.19\nuse ./left\nuse ./right\n-- one/src/more.rs --\n-- two/src/more.rs --\n"
                + Manifests.Crate("one")
                + Manifests.Crate("two")
                + Manifests.GoModule("left")
                + Manifests.GoModule("right")
        );
        repo.Pando("focus", "-p", "one,example.test/left").Exits(0);

        Assert.False(repo.Has("two/src/more.rs") || repo.Has("right/a.go"));
        Assert.Equal(["example.test/left:build", "one:build"], repo.Run("build").IdsWhere("status", "ok"));
        repo.Pando("focus", "-p", "two").Exits(0);
        Assert.Equal(["two"], repo.List());
    }

    [Fact]
    public void A_crate_that_is_there_only_for_Cargos_sake_is_absent_and_so_are_the_files_of_a_nested_module()
    {
        using var repo = new Repo(
            "-- Cargo.toml --\n[workspace]\nmembers = [\"a\", \"small\", \"large\"]\n"
                + Manifests.Crate("a")
                + Manifests.Crate("small", "[dependencies]\nlarge = {path = \"../large\"}")
                + Manifests.Crate("large")
                + "-- large/more --\n"
                + Manifests.GoModule("m")
                + Manifests.GoModule("m/n")
        );
        repo.Sh("$PANDO focus -p a && $PANDO focus --add --path m -e m/n");
        Assert.False(repo.Has("large/more"));
        Assert.Empty(repo.Pando("run", "build", "--dry-run").Exits(0).Warnings);
    }

    [Fact]
    public void A_workspace_below_the_top_keeps_its_place()
    {
        using var repo = new Repo(
            Samples.Chain.Replace("\n-- ", "\n-- deep/").Replace("-- pando.yaml", "-- deep/pando.yaml")
                + "\n-- elsewhere/x --\n-- top --\n"
        );
        repo.Pando("-C", "deep", "focus", "-p", "core").Exits(0);
        Assert.Equal(["deep/libs/core/src/a", "deep/pando.yaml", "top"], Files(repo));
    }

    private static string[] Files(Repo repo) =>
        [.. repo.Git("ls-files", "-z").Split('\0').Where(file => file is not ("" or ".gitignore") && repo.Has(file))];
}
