using static Pando.EndToEnd.Harness.Manifests;
using static Pando.Testing.NodeSamples;
using static Pando.Testing.Samples;

namespace Pando.EndToEnd.Rules;

/// <summary>The built-in rules on the manifests of each ecosystem.</summary>
public class BuiltInRuleTests
{
    [Theory]
    [InlineData(
        "boundaries",
        "{tag: app, forbidden: [old], transitive: true}",
        "web web/package.json:5 web → orders → legacy: legacy has the tag old, which is forbidden for app"
    )]
    public void A_rule_names_the_path_and_the_line(string use, string options, params string[] expected)
    {
        using var repo = new Repo(Layered + $"-- pando.yaml --\nrules: [{{use: {use}, options: {options}}}]");
        Assert.Equal(expected.Select(line => $"error {use} {line}"), repo.Rules(expected.Length == 0 ? 0 : 1));
    }

    [Fact]
    public void Cycles_and_wrong_references_of_every_kind_fail_with_no_config()
    {
        using var repo = new Repo(
            Net10
                + CSharp("A", "\n<!-- " + References("Gone") + " -->\n" + References("Gone") + "\n" + References("B"))
                + CSharp("B", References("a"))
                + Package("n1", "", "other=file:../n2", "nobody=workspace:*")
                + Package("n2", "")
                + Mix("m1", """{:m3, path: "../m2"}""")
                + Mix("m2")
                + Mix("m3")
                + GoModule("g", "require x.test/y v1.0.0\nreplace x.test/y => ../y")
                + Python("p", "\"q_lib\"", "[tool.uv.sources]\nq-lib = {path = \"../q\"}")
                + "-- Cargo.toml --\n[workspace]\nmembers = [\"c1\", \"c2\"]\n"
                + Crate("c1", "[dev-dependencies]\nc2 = {path = \"../c2\"}")
                + Crate("c2", "[dependencies]\nc1 = {path = \"../c1\"}")
        );
        Assert.Equal(
            [
                "error no-cycles A A/A.csproj:4 A → B → A: these depend on each other in a circle",
                "error no-cycles B B/B.csproj:1 B → A → B: these depend on each other in a circle",
                "error workspace-references A A/A.csproj:3 its reference to Gone.csproj leads to "
                    + "Gone/Gone.csproj, which does not exist",
                "error workspace-references example.test/g g/go.mod:4 its reference to x.test/y leads to "
                    + "y/go.mod, which does not exist",
                "error workspace-references m1 m1/mix.exs:4 its reference to m3 leads to m2, which is m2. m3 is at m3",
                "error workspace-references n1 n1/package.json:5 its reference to other leads to n2, which is n2",
                "error workspace-references n1 n1/package.json:6 its reference to nobody asks for a member of "
                    + "the workspace, and there is none of that name",
                "error workspace-references p p/pyproject.toml:4 its reference to q-lib leads to "
                    + "q/pyproject.toml, which does not exist",
            ],
            repo.Rules(1)
        );
    }

    [Fact]
    public void NuGet_versions_and_properties_are_seen_as_MSBuild_evaluates_them()
    {
        static string Using(string more = "") =>
            $"<ItemGroup><PackageReference Include=\"polly\" {more} /></ItemGroup>";
        using var repo = new Repo(
            Net10
                + CSharp("A", Using())
                + CSharp("B", Using("VersionOverride=\"1.2.0\""))
                + CSharp(
                    "C",
                    "<PropertyGroup><TargetFramework /><TargetFrameworks>net8.0;net10.0</TargetFrameworks>\n<ImplicitUsings Condition=\"'$(TargetFramework)' == 'net10.0'\">false</ImplicitUsings></PropertyGroup>\n"
                        + Using("VersionOverride=\"1.3\"")
                )
                + """
                -- Directory.Packages.props --
                <Project><PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally></PropertyGroup>
                <ItemGroup><PackageVersion Include="Polly" Version="1.2" /></ItemGroup></Project>
                -- pando.yaml --
                rules:
                  - dependency-versions
                  - {use: dependency-versions, id: pinned, only: [A, C], options: {packages: {POLLY: 1.3.0.0}}}
                  - {use: property, id: inherited, options: {name: implicitusings, equals: True}}
                  - {use: property, id: sdk, options: {name: DebugType, equals: portable}}
                  - {use: property, id: described, only: A, options: {name: Description, required: true}}
                """
        );
        Assert.Equal(
            [
                "error dependency-versions C C/C.csproj:3 polly: expected 1.2 (as in A, B), found 1.3",
                "error pinned A Directory.Packages.props:2 polly: expected 1.3.0.0, found 1.2",
                "error inherited C C/C.csproj:2 implicitusings is false, and must be True",
                "error described A A/A.csproj Description is not set",
            ],
            repo.Rules(1)
        );
        Assert.Equal(2, repo.Rules(1, "-p", "C").Length);
    }

    [Fact]
    public void Each_ecosystem_has_its_own_idea_of_one_version()
    {
        using var repo = new Repo(
            "-- pnpm-workspace.yaml --\npackages: ['n*']\ncatalog: {react: ^18.2}\noverrides: {left-pad: 1.0.0}\n-- package.json --\n{}\n-- pando.yaml --\nrules: [dependency-versions]\n"
                + Package("n1", "", "react=catalog:", "left-pad=1.0.0")
                + Package("n2", "", "react=^18.2.0", "left-pad=2.0.0")
                + Crate("c1", "[dependencies]\nlog = \"1.2\"")
                + Crate("c2", "[dependencies]\nlog = \"^1.2.0\"")
                + Python("p1", "\"Some_Name >=1.2, <2\"")
                + Python("p2", "\"some-name<2.0,>=1.2.0\"")
                + Mix("m1", """{:plug, "~> 1.2"}""")
                + Mix("m2", """{:plug, "~>1.2"}""")
                + Mix("m3", """{:plug, "~> 1.2.0"}""")
        );
        Assert.Equal(
            ["error dependency-versions m3 m3/mix.exs:4 plug: expected ~> 1.2 (as in m1, m2), found ~> 1.2.0"],
            repo.Rules(1)
        );
        Assert.Equal(3, repo.Replace("pnpm-workspace.yaml", "^18.2", "^19").Rules(1).Length);
    }

    [Fact]
    public void A_path_must_lead_to_the_shared_one()
    {
        using var repo = new Repo(
            Mix("apps/a", settings: "deps_path: \"../../deps\"")
                + Mix("apps/b", settings: "deps_path: \"../deps\"")
                + Mix("apps/c")
                + "-- pando.yaml --\nrules: [{use: property, options: {name: deps_path, path: deps}}]"
        );
        Assert.Equal(
            [
                "error property b apps/b/mix.exs:4 deps_path is ../deps, which leads to apps/deps, "
                    + "and must lead to deps",
                "error property c apps/c/mix.exs deps_path is not set, and must lead to deps",
            ],
            repo.Rules(1)
        );
    }

    [Fact]
    public void Only_a_reference_that_can_be_removed_is_unused()
    {
        static string Library(string name, string body = "", string member = "") =>
            CSharp(name, body) + $"-- {name}/{name}.cs --\npublic class {name} {{ {member} }}\n";
        using var repo = new Repo(
            Net10
                + "-- pando.yaml --\nrules: [unused-dependencies]\n"
                + Library("Used")
                + Library("Idle")
                + Library("Deep")
                + Library("Facade", References("Deep"))
                + Library("Earlier")
                + Library("Limits", member: "public const int Most = 3;")
                + Library(
                    "App",
                    References("Used", "Facade", "Limits")
                        + "\n"
                        + References("Idle")
                        + """<ItemGroup><ProjectReference Include="../Earlier/Earlier.csproj" ReferenceOutputAssembly="false" /></ItemGroup>""",
                    "public object[] All = [new Used(), new Deep(), Limits.Most];"
                )
        );
        Assert.StartsWith(
            "error unused-dependencies App App/App.csproj:2 App → Idle: unused, since App.dll uses nothing from it.",
            Assert.Single(repo.Rules(1))
        );
        Assert.Empty(repo.Rules(0, "-p", "Facade"));
        Assert.Equal(["//:rules"], repo.Check(1, "--only", "rules").IdsWhere("status", "error"));
        Assert.Empty(repo.Replace("App/App.csproj", References("Idle"), "").Rules(0));
        Assert.Contains(repo.Write("App/Bad.cs", "no").Rules(1), line =>
            line.Contains("App App/App.csproj it does not build", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Imports_and_the_manifest_must_agree()
    {
        using var repo = new Repo(
            "-- package.json --\n{\"workspaces\": [\"*\"]}\n"
                + string.Concat("used idle settings spared hidden".Split(' ').Select(name => Package(name, "")))
                + Package("app", "", "used", "idle", "settings", "spared")
                + """
                -- app/tsconfig.json --
                {"extends": "settings/base.json"}
                -- app/main.ts --
                import type { A } from "used"; // import "idle"
                import "hidden/inner";
                -- pando.yaml --
                rules: [{use: unused-dependencies, options: {except: [spared]}}, undeclared-imports]
                """
        );
        Assert.Equal(
            [
                "error unused-dependencies app app/package.json:6 app → idle: unused, "
                    + "since no file imports or names it",
                "error undeclared-imports app app/main.ts:2 it imports hidden (as 'hidden/inner'), "
                    + "which its manifest does not declare",
            ],
            repo.Rules(1).Select(line => line.Split(". ")[0])
        );
    }
}
