using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>The edges, inputs and tasks of Rust crates, with real Cargo.</summary>
public class CargoTests
{
    private const string Root =
        "-- Cargo.toml --\n[workspace]\nresolver = \"2\"\nmembers = [\"crates/*\"]\nexclude = [\"apart\"]\n";

    [Fact]
    public void Every_sort_of_dependency_is_an_edge_and_a_warm_list_starts_no_cargo()
    {
        using var repo = new Repo(
            Root
                + "[workspace.dependencies]\nbase = {path = \"crates/base\"}\n[patch.crates-io]\n"
                + "patched = {path = \"crates/patched\"}\n"
                + Crate(
                    "crates/app",
                    """
                    [package.metadata.pando]
                    tags = ["type:app"]
                    [dependencies]
                    base.workspace = true
                    patched = "0.1"
                    serde = "1.0.100"
                    [dev-dependencies]
                    helper = {package = "testing", path = "../testing"}
                    [build-dependencies]
                    codegen = {path = "../codegen"}
                    [target.'cfg(windows)'.dependencies]
                    win = {path = "../win"}
                    """
                )
                + string.Concat("base patched testing codegen win".Split(' ').Select(name => Crate($"crates/{name}")))
                + Crate("stray")
                + Crate("apart", "[dependencies]\nbase = {path = \"../crates/base\"}")
                + "-- apart/Cargo.lock --\nversion = 3"
        );
        repo.Install(
            "cargo",
            $"echo started >> $SANDBOX/starts; exec {repo.Exec("sh", "-c", "command -v cargo").Out.Trim()} \"$@\""
        );
        Assert.Equal(
            ["apart > base", "app > base", "app > codegen", "app > patched", "app > testing", "app > win"],
            repo.Edges()
        );
        Assert.DoesNotContain("stray", repo.List());
        Assert.Equal(
            """[{"name":"serde","version":"^1.0.100"}]""",
            repo.Projects("--tag", "type:app").Single()["packages"]!.ToJsonString()
        );
        Assert.Equal("started\nstarted\n", repo.Read("../starts"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
        Assert.Contains("fresh", repo.Add(Crate("crates/fresh")).List());
    }

    [Fact]
    public void A_circle_through_dev_dependencies_blocks_no_run()
    {
        using var repo = new Repo(
            Ignored
                + Root
                + Crate(
                    "crates/core1",
                    "[dev-dependencies]\ntesting = {path = \"../testing\"}",
                    "#[test]\nfn it() { assert_eq!(testing::one(), 1); }"
                )
                + Crate("crates/testing", "[dependencies]\ncore1 = {path = \"../core1\"}")
        );
        Assert.DoesNotContain("cycle", repo.Pando("graph").Out);
        Assert.Equal(["core1:build", "testing:build"], repo.Run("build").Ids);
        Assert.Contains("1 passed", repo.Run("test", "--order", "postorder").OutputOf("core1:test"));
        repo.Run(1, "format", "--", "--check");
        repo.Run("format");
        Assert.Contains("fn it() {\n", repo.Read("crates/core1/src/lib.rs"));
        Assert.Equal(["core1", "testing"], repo.Commit().AffectedBy("crates/testing/src/lib.rs"));
    }

    [Fact]
    public void The_lockfile_and_the_root_manifest_affect_only_those_who_use_what_changed()
    {
        static string Locked(string name, string version, string dependencies = "", bool external = true) =>
            $"[[package]]\nname = \"{name}\"\nversion = \"{version}\"\n"
            + $"{(external ? "source = \"registry+https://example.invalid\"\n" : "")}dependencies = "
            + $"[{dependencies}]\n";
        using var repo = new Repo(
            Root
                + "[workspace.dependencies]\nserde = \"1.0.1\"\n[profile.release]\nlto = false\n"
                + Crate("crates/a", "[dependencies]\nserde.workspace = true")
                + Crate(
                    "crates/b",
                    "[dependencies]\nlog = \"0.4\"",
                    """const TEXT: &str = include_str!("../../../README.md");"""
                )
                + "-- README.md --\n-- Cargo.lock --\nversion = 3\n"
                + Locked("a", "0.1.0", "\"serde\"", false)
                + Locked("b", "0.1.0", "\"log\"", false)
                + Locked("serde", "1.0.5", "\"syn\"")
                + Locked("syn", "2.0.7")
                + Locked("log", "0.4.9")
        );
        Assert.Equal(["a"], repo.AffectedBy("Cargo.lock", "2.0.7", "2.0.8"));
        Assert.Equal(["b"], repo.AffectedBy("Cargo.lock", "0.4.9", "0.4.10"));
        Assert.Equal(["a", "b"], repo.AffectedBy("Cargo.lock", "version = 3", "<<<<<<<"));
        Assert.Equal(["a"], repo.AffectedBy("Cargo.toml", "1.0.1", "1.0.2"));
        Assert.Equal(["a", "b"], repo.AffectedBy("Cargo.toml", "false", "true"));
        Assert.Empty(repo.AffectedBy("Cargo.toml", "[workspace]", "# A comment.\r\n[workspace]"));
        Assert.Equal(["b"], repo.AffectedBy("README.md"));
        Assert.Equal(["a", "b"], repo.AffectedBy(".cargo/config.toml"));
    }

    [Fact]
    public void A_manifest_that_cargo_refuses_keeps_its_workspace_affected_and_no_other()
    {
        using var repo = new Repo(
            Crate("one/a", "[dependencies")
                + Crate("one/b")
                + "-- one/Cargo.toml --\n[workspace]\nmembers = [\"a\", \"b\"]\n"
                + Crate("two")
        );
        Assert.Single(repo.Pando("list").Exits(0).Err.Split("warning: cargo cannot read one/Cargo.toml").Skip(1));
        Assert.Equal(["a", "b"], repo.Affected());
        Assert.Contains("a/Cargo.toml", repo.Run(1, "b:build").OutputOf("b:build"));
    }

    [Fact]
    public void Files_that_code_names_in_any_way_are_inputs()
    {
        using var repo = new Repo(
            Crate(
                "a",
                code: """
                const A: &str = include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/../one.txt"));
                const B: &str = include_str!(r#"../../two.txt"#);
                #[cfg_attr(unix, path = "../../common/mod.rs")]
                mod common;
                """
            )
                + "-- one.txt --\n-- two.txt --\n-- three.txt --\n-- four.txt --\n-- common/mod.rs --\nmod inner;\nconst C: &str = include_str!(\"../three.txt\");\n-- common/inner.rs --"
        );
        Assert.All(["one.txt", "two.txt", "three.txt", "common/inner.rs"], file =>
            Assert.Equal(["a"], repo.AffectedBy(file))
        );
        Assert.Empty(repo.AffectedBy("four.txt"));
    }

    [Fact]
    public void A_listed_template_a_patch_in_the_settings_and_a_circle_through_an_ignored_crate_all_count()
    {
        using var repo = new Repo(
            Crate("top", "[workspace]\nmembers = [\"templates/starter\"]\n[dependencies]\npatched = \"0.1\"")
                + Crate("top/templates/starter")
                + Crate("patched")
                + "-- top/.cargo/config.toml --\n[patch.crates-io]\npatched = {path = \"../patched\"}\n-- pando.yaml --\nignore: [between]\n"
                + Crate("low", "[dev-dependencies]\nbetween = {path = \"../between\"}")
                + Crate("between", "[dependencies]\nhigh = {path = \"../high\"}")
                + Crate("high", "[dependencies]\nlow = {path = \"../low\"}")
        );
        Assert.Contains("starter", repo.List());
        Assert.Equal(["high > low", "low > high", "top > patched"], repo.Edges());
        Assert.Equal(5, repo.Run("build", "--dry-run").Ids.Length);
    }

    [Fact]
    public void Namesakes_cannot_share_a_build_folder()
    {
        using var repo = new Repo(Crate("one/util") + Crate("two/util"));
        Assert.Equal(2, repo.List().Length);
        repo.Write("pando.yaml", "sharedPaths: {build: .build}")
            .Pando("run", "test")
            .IsRefused("one/util/Cargo.toml and two/util/Cargo.toml are both called 'util'");
    }
}
