using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Releases;

/// <summary>What <c>pando release</c> bundles for each ecosystem.</summary>
public class BundleTests
{
    [Fact]
    public void Each_unpacked_app_of_the_example_shows_its_own_setting_and_the_shared_version()
    {
        using var repo = Repo.Shop();
        foreach (var (set, region) in new[] { ("eu", "Europe"), ("us", "America") })
        {
            repo.Pando("release", set).Exits(0);
            var url = $"http://127.0.0.1:{Server.FreePort()}";
            var app = repo.Sh($"tar -xzf dist/{set}-1.4.0.tar.gz -C ..")
                .Start("sh", "-c", $"cd ../{set}-1.4.0/Shop.Api && exec dotnet Shop.Api.dll --urls {url} >log");
            try
            {
                Waiting.Until(() =>
                    repo.Exec("sh", "-c", $"sleep 0.2; grep -q started ../{set}-1.4.0/Shop.Api/log").ExitCode == 0
                );
                Assert.Equal(
                    $$"""{"region":"{{region}}","version":"1.4.0+{{repo.Git("rev-parse", "HEAD")}}"}""",
                    repo.Exec("node", "-e", $"fetch('{url}/about').then(r => r.text()).then(console.log)").Out.Trim()
                );
            }
            finally
            {
                app.Kill();
            }
        }

        repo.Pando("release", "libraries").Exits(0);
        Assert.True(
            repo.Has("dist/libraries-1.4.0/Shop.Money/Shop.Money.1.4.0.nupkg")
                && repo.Has("dist/libraries-1.4.0/@shop/price-format/shop-price-format-1.4.0.tgz")
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void The_properties_of_one_set_do_not_reach_another_or_a_lockfile()
    {
        using var repo = new Repo(
            Samples.Net10.Replace(
                "<NuGetAudit>",
                "<RestorePackagesWithLockFile>true</RestorePackagesWithLockFile><NuGetAudit>"
            )
                + Samples.CSharp("Core")
                + Samples.CSharp(
                    "Lib",
                    Samples.References("Core")
                        + """<ItemGroup Condition="'$(Tier)' == 'gold'"><None Update="gold.txt" CopyToOutputDirectory="Always" /></ItemGroup>"""
                )
                + Samples.Exe("App", "Console.Write(Lib.Word);", Samples.References("Lib"))
                + """
                -- Lib/gold.txt --
                -- Lib/Lib.cs --
                public static class Lib { public static string Word =>
                #if GOLD
                "gold";
                #else
                "plain";
                #endif
                }
                -- pando.yaml --
                releases: {version: 3.0.0, sets: {gold: {projects: [App], properties: {Tier: gold, DefineConstants: GOLD}}, plain: {projects: [App]}}}
                """
        ).Sh("dotnet restore App").Commit();

        repo.Sh("$PANDO release gold && $PANDO release plain");
        Assert.Equal(
            "goldplain",
            repo.Exec("sh", "-c", "dotnet dist/gold-3.0.0/App/App.dll; dotnet dist/plain-3.0.0/App/App.dll").Out
        );
        Assert.Equal(
            (true, false),
            (repo.Has("dist/gold-3.0.0/App/gold.txt"), repo.Has("dist/plain-3.0.0/App/gold.txt"))
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void Nested_Mix_apps_start_with_the_configuration_of_their_set()
    {
        const string Says =
            "defmodule Says do\n  @place Application.compile_env(:base, :place, :none)\n"
            + "  def all, do: IO.puts(Enum.join([@place, Application.get_env(:base, :own), "
            + "System.get_env(\"RELEASE_VSN\")], \" \"))\nend";
        using var repo = new Repo(
            Manifests.Ignored
                + Manifests.Mix(
                    "apps/outer",
                    "{:base, path: \"../../base\"}",
                    "releases: [outer: [include_erts: false]]"
                )
                + Manifests.Mix(
                    "apps/outer/more/inner",
                    "{:base, path: \"../../../../base\"}",
                    "releases: [inner: [include_erts: false]]"
                )
                + Manifests.Mix("base")
                + $$$$"""
                -- base/lib/says.ex --
                {{{{Says}}}}
                -- apps/outer/config/config.exs --
                import Config
                config :base, place: :home, own: :kept
                -- rel/edge.exs --
                import Config
                config :base, place: :edge
                -- pando.yaml --
                releases: {version: 2.1.0, sets: {edge: {projects: [outer, inner], config: rel/edge.exs}, home: {projects: [outer]}}}
                """
        );

        repo.Sh("$PANDO release edge && $PANDO release home && for set in dist/*.gz; do tar -xzf $set -C ..; done");
        string Start(string set, string app) =>
            repo.Exec(repo.PathOf($"../{set}-2.1.0/{app}/bin/{app}"), "eval", "Application.load(:base); Says.all()")
                .Exits(0)
                .Out.Trim();
        Assert.Equal(
            ("edge kept 2.1.0", "edge  2.1.0", "home kept 2.1.0"),
            (Start("edge", "outer"), Start("edge", "inner"), Start("home", "outer"))
        );
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void A_packed_package_has_the_versions_that_a_registry_needs()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"private": true}
            -- pnpm-workspace.yaml --
            packages: [p/*]
            catalog: {left-pad: ^1.3.0}
            -- p/a/package.json --
            {"name": "@x/a", "version": "0.0.1", "files": ["dist"], "scripts": {"build": "mkdir -p dist && echo built > dist/index.js"},
             "dependencies": {"b": "workspace:^", "c": "workspace:~", "alias": "workspace:b@*", "left-pad": "catalog:"}}
            -- p/b/package.json --
            {"name": "b", "version": "0.0.2"}
            -- p/c/package.json --
            {"name": "c", "version": "0.0.3"}
            -- pando.yaml --
            releases: {version: 5.0.0, sets: {one: {projects: ["@x/a"]}, two: {projects: [b]}}}
            """
        );
        repo.Sh("$PANDO release one && tar -xzf dist/one-5.0.0/@x/a/x-a-5.0.0.tgz -C ..");

        var manifest = JsonNode.Parse(repo.Read("../package/package.json"))!;
        Assert.Equal(
            """5.0.0 {"b":"^5.0.0","c":"~0.0.3","alias":"npm:b@5.0.0","left-pad":"^1.3.0"}""",
            $"{manifest["version"]} {manifest["dependencies"]!.ToJsonString()}"
        );
        Assert.Equal(("built\n", ""), (repo.Read("../package/dist/index.js"), repo.Git("status", "--porcelain")));
    }

    [Fact]
    public void Cargo_Go_and_Python_give_programs_and_a_wheel_and_a_differing_manifest_is_named()
    {
        using var repo = new Repo(
            Manifests.Ignored
                + "Cargo.lock\n"
                + Manifests.Crate("rusty")
                + Manifests.Python(
                    "snake",
                    more: "[build-system]\nrequires = []\nbuild-backend = \"backend\"\nbackend-path = [\".\"]"
                )
                + """
                -- rusty/src/main.rs --
                fn main() { print!("{} ", env!("CARGO_PKG_VERSION")); }
                -- gopher/go.mod --
                module gopher
                go 1.19
                -- gopher/main.go --
                package main
                import "fmt"
                var version string
                func main() { fmt.Print(version) }
                -- snake/backend.py --
                import zipfile
                def build_wheel(folder, config_settings=None, metadata_directory=None):
                    with zipfile.ZipFile(folder + "/snake-0.1.0-py3-none-any.whl", "w") as wheel:
                        wheel.writestr("snake-0.1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: snake\nVersion: 0.1.0\n")
                        wheel.writestr("snake-0.1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any\n")
                    return "snake-0.1.0-py3-none-any.whl"
                -- pando.yaml --
                releases: {version: 0.1.0, sets: {all: {projects: all}, py: {projects: [snake]}}}
                """
        );
        repo.Env["PIP_DISABLE_PIP_VERSION_CHECK"] = "1";

        repo.Pando("release", "all").Exits(0);
        Assert.Equal(
            "0.1.0 0.1.0",
            repo.Exec("sh", "-c", "dist/all-0.1.0/rusty/rusty; dist/all-0.1.0/gopher/gopher").Out
        );
        Assert.True(repo.Has("dist/all-0.1.0/snake/snake-0.1.0-py3-none-any.whl"));
        repo.Pando("release", "all", "--release-version", "0.2.0").IsRefused("rusty/Cargo.toml has the version 0.1.0");
        repo.Pando("release", "py", "--release-version", "0.2.0")
            .IsRefused("snake/pyproject.toml has the version 0.1.0");
    }
}
