using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>The edges, inputs and tasks of Elixir projects, with real Mix.</summary>
public class MixTests
{
    private const string InUmbrella =
        """build_path: "../../_build", deps_path: "../../deps", lockfile: "../../mix.lock", config_path: "../../config/config.exs" """;

    private const string Lock = """
        %{
          "jason": {:hex, :jason, "1.4.0", "aa", [:mix], [{:decimal, "~> 2.0", [hex: :decimal, repo: "hexpm", optional: true]}], "hexpm", "bb"},
          "decimal": {:hex, :decimal, "2.1.0", "cc", [:mix], [], "hexpm", "dd"},
          "plug": {:hex, :plug, "1.15.0", "ee", [:mix], [], "hexpm", "ff"},
        }

        """;

    [Fact]
    public void Umbrellas_nest_and_the_nearest_decides_what_is_a_project()
    {
        using var repo = new Repo(
            MixGroup(".", """apps_path: "apps", aliases: [hello: fn _ -> IO.puts("from the umbrella") end]""")
                + Mix("apps/core", settings: """description: "Le cœur", workspace: [tags: [:shared, {:scope, :api}]]""")
                + Mix(
                    "apps/web",
                    """{:core, in_umbrella: true}, {:inner, path: "../inner"}, {:plug, "~> 1.15", only: :test}"""
                )
                + MixGroup("apps/inner", """apps_path: "parts" """)
                + Mix("apps/inner/parts/deep", """{:core, path: "../../../core"}""")
                + Mix("stray")
                + Mix("alone")
                + "-- alone/mix.lock --\n%{}\n-- apps/web/test/fixtures/bad/mix.exs --\nnot Elixir ("
        );
        var listed = repo.Pando("list", "--json").Exits(0);
        Assert.Equal("", listed.Err);
        Assert.Equal(["alone", "core", "deep", "web"], repo.List());
        Assert.Equal(["deep > core", "web > core", "web > deep"], repo.Edges());
        Assert.Equal(["core"], repo.List("--tag", "scope:api"));
        Assert.Equal("Le cœur", (string)repo.Projects("-p", "core")[0]["description"]!);
        Assert.Equal(
            """[{"name":"plug","version":"~\u003E 1.15"}]""",
            repo.Projects("-p", "web")[0]["packages"]!.ToJsonString()
        );
        Assert.Contains("not among the applications that mix.exs lists", repo.Pando("describe", "workspace").Out);
        Assert.Contains("from the umbrella", repo.Run("//:hello").OutputOf("//:hello"));
    }

    [Fact]
    public void Elixir_evaluates_each_manifest_once_and_again_when_what_it_read_changes()
    {
        using var repo = new Repo(
            Mix("a")
                + Mix("b")
                + Mix("c")
                + "-- shared/which --\na\n"
                + """
                -- app/mix.exs --
                defmodule App.MixProject do
                  use Mix.Project
                  @test_only if Mix.env() == :test, do: [{:c, path: "../c"}], else: []
                  def project do
                    which = System.get_env("WHICH") || String.trim(File.read!("../shared/which"))
                    [app: :app, version: "0.1.0", deps: [{String.to_atom(which), path: "../#{which}"} | @test_only]]
                  end
                end
                """
        );
        repo.Install(
            "elixir",
            $"echo started >> $SANDBOX/starts; exec {repo.Exec("sh", "-c", "command -v elixir").Out.Trim()} \"$@\""
        );
        Assert.Equal(["app > a", "app > c"], repo.Edges());
        Assert.Empty(repo.Affected());
        repo.Pando("run", "compiel").IsRefused("no project has a task 'compiel'");
        Assert.Equal("started\n", repo.Read("../starts"));
        Assert.Equal(["app > b", "app > c"], repo.Write("shared/which", "b").Edges());
        Assert.Equal(["app"], repo.Affected());
        repo.Env["WHICH"] = "c";
        Assert.Equal(["app > c"], repo.Edges());
    }

    [Fact]
    public void Outside_files_and_each_locked_package_affect_only_their_users()
    {
        using var repo = new Repo(
            MixGroup(".", """apps_path: "apps" """)
                + Mix("apps/core", """{:jason, "~> 1.4"}""", InUmbrella + """, test_paths: ["../../spec/core"]""")
                + Mix("apps/web", "{:core, in_umbrella: true}", InUmbrella)
                + Mix(
                    "apps/mail",
                    """{:plug, "~> 1.0"}""",
                    InUmbrella + """, workspace: [affected_by: ["../../docs/*.md"]]"""
                )
                + "-- mix.lock --\n"
                + Lock
                + "-- config/config.exs --\nimport Config\nimport_config \"#{config_env()}.exs\"\n-- config/test.exs --\n-- docs/a.md --\n-- docs/a.txt --\n-- spec/core/a_test.exs --"
        );
        Assert.Equal(["core", "web"], repo.AffectedBy("mix.lock", "2.1.0", "2.2.0"));
        Assert.Equal(["mail"], repo.AffectedBy("mix.lock", "1.15.0", "1.16.0"));
        Assert.Empty(repo.AffectedBy("mix.lock", "\n", "\r\n"));
        Assert.Equal(["core", "mail", "web"], repo.AffectedBy("mix.lock", "%{", "%{\n<<<<<<< HEAD"));
        Assert.Equal(["core", "mail", "web"], repo.AffectedBy("config/test.exs"));
        Assert.Equal(["mail"], repo.AffectedBy("docs/a.md"));
        Assert.Empty(repo.AffectedBy("docs/a.txt"));
        Assert.Equal(["core", "web"], repo.AffectedBy("spec/core/a_test.exs"));
        Assert.Equal(["web"], repo.Sh("rm -r apps/core").Affected());
    }

    [Fact]
    public void A_project_has_its_aliases_and_every_task_that_Mix_can_find()
    {
        using var repo = new Repo(
            Ignored
                + Mix("tool")
                + Mix("other", settings: """aliases: [ci: fn _ -> IO.puts("alias in #{Mix.env()}") end]""")
                + Mix("app", """{:tool, path: "../tool"}""")
                + """
                -- tool/lib/greet.ex --
                defmodule Mix.Tasks.Tool.SayHello do
                  use Mix.Task
                  def run(_), do: IO.puts("colour: #{IO.ANSI.enabled?()}")
                end

                """
                + ExUnit("app", "1 == 2")
                + "-- app/.formatter.exs --\n[inputs: [\"lib/*.ex\"]]\n-- app/lib/a.ex --\ndefmodule A do\nend"
        );
        Assert.Equal(
            ["app:deps.get", "other:deps.get"],
            repo.Run("-t", "deps.get", "--only-roots").IdsWhere("status", "ok")
        );
        Assert.Equal(
            ["tool:compile", "app:compile"],
            repo.Run("-t", "compile", "--order", "postorder", "--env-var", "MIX_ENV=test", "-e", "other").Ids
        );
        Assert.True(repo.Has("app/_build/test/lib/tool"));
        Assert.Contains("alias in dev", repo.Run("ci").OutputOf("other:ci"));
        Assert.Equal(["app:tool.say_hello", "tool:tool.say_hello"], repo.Run("tool.say_hello", "--dry-run").Ids);
        Assert.Contains(
            "colour: true",
            repo.Run("app:tool.say_hello", "--color", "always").OutputOf("app:tool.say_hello")
        );
        Assert.Contains("1 test, 1 failure", repo.Run(1, "app:test").OutputOf("app:test"));
        repo.Write("app/lib/a.ex", "defmodule   A do\nend\n");
        Assert.Equal(["app:format"], repo.Run(1, "-t", "format", "--modified", "--", "--check-formatted").Ids);
    }

    [Fact]
    public void A_manifest_that_fails_or_ends_Elixir_harms_only_its_own_project()
    {
        using var repo = new Repo(
            Mix("a", before: "System.halt(3)")
                + Mix("b", before: """raise "no luck" """)
                + Mix("c", before: """IO.puts("noise")""")
                + Mix("d", """{:b, path: "../b"}""")
        );
        var status = repo.Pando("list", "--affected").Exits(0);
        Assert.Contains("a/mix.exs: Elixir ended", status.Err);
        Assert.Contains("b/mix.exs cannot be evaluated: (RuntimeError) no luck", status.Err);
        Assert.Equal(["a", "b", "d"], repo.Affected());
        Assert.Contains("no luck", repo.Run(1, "b:test").OutputOf("b:test"));
    }

    [Fact]
    public void The_root_of_an_Elixir_Workspace_is_no_project_and_its_checks_get_a_warning()
    {
        using var repo = new Repo(
            MixGroup(".", "app: :root, workspace: [type: :workspace]")
                + Mix("packages/far/a")
                + "-- .workspace.exs --\n[]"
        );
        Assert.Equal(["a"], repo.List());
        Assert.Contains("does not read .workspace.exs, so the checks there are not enforced", repo.Pando("list").Err);
        Assert.Equal("", repo.Write("pando.yaml", "name: x").Pando("list").Err);
    }

    [Fact]
    public void Lockfiles_that_disagree_cannot_share_a_dependency_folder()
    {
        using var repo = new Repo(
            Mix("a")
                + Mix("b")
                + "-- pando.yaml --\nsharedPaths: {dependencies: .deps}\n-- a/mix.lock --\n"
                + Lock
                + "-- b/mix.lock --\n"
                + Lock.Replace("1.15.0", "1.16.0")
        );
        repo.Pando("run", "deps.get")
            .IsRefused("pando.yaml:1", "plug is 1.15.0 in a/mix.lock and 1.16.0 in b/mix.lock");
        repo.Replace("b/mix.lock", "1.16.0", "1.15.0").Run("deps.get", "--dry-run");
    }

    [Fact]
    public void No_manifest_sees_what_another_defined_and_odd_settings_harm_nothing()
    {
        static string Picking(string name, string which) =>
            Mix(
                name,
                "Pick.it()",
                """lockfile: [], odd: [1 | 2], description: System.get_env("LEFT")""",
                $"unless Code.ensure_loaded?(Pick), do: defmodule(Pick, do: def(it, do: {{:{which}, path: "
                    + $"~c\"../{which}\"}}))"
            );
        using var repo = new Repo(
            Mix("a", before: """System.put_env("LEFT", "over")""")
                + Mix("b")
                + Picking("c", "a")
                + Picking("d", "b")
                + "-- b/lib/tasks.ex --\ndefmodule Mix.Tasks.Outer do\n  defmodule Inner do\n  end\nend"
        );
        Assert.Equal(["c > a", "d > b"], repo.Edges());
        Assert.Null(repo.Projects("-p", "d")[0]["description"]);
        Assert.Equal(["b:outer.inner", "d:outer.inner"], repo.Run("outer.inner", "--dry-run").Ids);
    }

    [Fact]
    public void Configuration_by_wildcard_and_a_listed_folder_are_inputs()
    {
        using var repo = new Repo(
            Mix("plugins/one")
                + "-- shared/a.exs --\n-- extra/b.exs --\n-- plugins/README --\n"
                + """
                -- app/mix.exs --
                defmodule App.MixProject do
                  use Mix.Project
                  def project, do: [app: :app, deps: for(name <- File.ls!("../plugins"), name != "README", do: {String.to_atom(name), path: "../plugins/#{name}"})]
                end
                -- app/config/config.exs --
                import Config
                import_config Path.expand("../../shared/a.exs", __DIR__)
                for file <- Path.wildcard("../extra/*.exs"), do: import_config(Path.expand(file))
                """
        );
        Assert.All(["shared/a.exs", "extra/b.exs"], file => Assert.Equal(["app"], repo.AffectedBy(file)));
        Assert.Equal(["app"], repo.Sh("rm -r plugins/one").Affected());
    }
}
