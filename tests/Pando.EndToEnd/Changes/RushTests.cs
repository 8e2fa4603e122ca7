namespace Pando.EndToEnd.Changes;

/// <summary>The members, edges and lockfiles of a Rush workspace.</summary>
public class RushTests
{
    private const string Projects = """
        -- rush.json --
        // Rush allows comments.
        {"rushVersion": "5.150.0", "pnpmVersion": "9.15.0", "projects": [
          {"packageName": "web", "projectFolder": "apps/web", "subspaceName": "front"},
          {"packageName": "lib", "projectFolder": "libs/lib"},
          {"packageName": "tool", "projectFolder": "tool", "decoupledLocalDependencies": ["lib"]}]}
        -- pando.yaml --
        tasks: {test: {cache: true}}
        -- apps/web/package.json --
        {"name": "web", "scripts": {"test": "true"}, "dependencies": {"lib": "workspace:*", "ms": "^2"}}
        -- libs/lib/package.json --
        {"name": "lib", "version": "1.0.0", "scripts": {"test": "true"}}
        -- tool/package.json --
        {"name": "tool", "scripts": {"test": "true"}, "dependencies": {"lib": "1.0.0"}}
        -- unlisted/package.json --
        {"name": "unlisted"}

        """;

    private static readonly string[] All = ["lib", "tool", "web"];

    [Fact]
    public void Its_list_gives_the_members_and_their_edges()
    {
        using var repo = new Repo(Projects);
        Assert.Equal(All, repo.List());
        Assert.Equal(["web > lib"], repo.Edges());
        Assert.Equal(["tool"], repo.AffectedBy("rush.json", """["lib"]""", "[]"));
        Assert.Equal(All, repo.AffectedBy("rush.json", "9.15.0", "10.0.0"));

        repo.Write("common/config/rush/pnpm-config.json", """{"globalOverrides": {"web>lib": "0.9.0"}}""");
        Assert.Empty(repo.Edges());
        repo.Replace("rush.json", "\"projectFolder\": \"tool\",", "");
        repo.Pando("list").IsRefused("rush.json:5", "projectFolder");
    }

    [Fact]
    public void Each_project_has_its_share_of_the_lockfile()
    {
        const string File = "common/config/rush/pnpm-lock.yaml";
        using var repo = new Repo(Projects + Lockfile(File, "../.."));
        repo.Run("test");
        repo.Replace(File, "2.1.2", "2.1.3").Touch("common/config/rush/repo-state.json");
        Assert.Equal(["web"], repo.Affected());
        Assert.Equal(["web:test"], repo.Run("test").Misses);
    }

    [Fact]
    public void A_subspace_has_a_lockfile_and_settings_of_its_own()
    {
        const string File = "common/config/subspaces/front/pnpm-lock.yaml";
        using var repo = new Repo(
            Projects
                + Lockfile(File, "../../..")
                + """
                -- common/config/rush/subspaces.json --
                {"subspacesEnabled": true, "subspaceNames": ["front"]}
                """
        );
        Assert.Equal(["web"], repo.AffectedBy(File, "2.1.2", "2.1.3"));
        Assert.Equal(["web"], repo.AffectedBy("common/config/subspaces/front/common-versions.json"));
        Assert.Equal(All, repo.AffectedBy("common/config/subspaces/default/pnpm-lock.yaml"));
    }

    [Theory]
    [InlineData("pnpmVersion", "common/config/rush/common-versions.json")]
    [InlineData("pnpmVersion", "common/config/rush/pnpm-config.json")]
    [InlineData("pnpmVersion", "common/config/rush/.pnpmfile.cjs")]
    [InlineData("pnpmVersion", "common/config/rush/variants/old/pnpm-lock.yaml")]
    [InlineData("pnpmVersion", "common/pnpm-patches/ms.patch")]
    [InlineData("npmVersion", "common/config/rush/npm-shrinkwrap.json")]
    [InlineData("yarnVersion", "common/config/rush/yarn.lock")]
    public void What_shapes_the_whole_installation_affects_every_project(string manager, string file)
    {
        using var repo = new Repo(Projects.Replace("pnpmVersion", manager));
        Assert.Equal(All, repo.AffectedBy(file));
    }

    private static string Lockfile(string path, string toRoot) =>
        $$$"""
            -- {{{path}}} --
            lockfileVersion: '9.0'
            importers:
              {{{toRoot}}}/apps/web: {dependencies: {ms: {specifier: ^2, version: 2.1.2}} }
              {{{toRoot}}}/libs/lib: {}
              {{{toRoot}}}/tool: {}
            packages: {ms@2.1.2: {resolution: {integrity: x}} }
            snapshots: {ms@2.1.2: {}}

            """;
}
