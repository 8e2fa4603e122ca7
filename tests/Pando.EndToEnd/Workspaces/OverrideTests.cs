namespace Pando.EndToEnd.Workspaces;

/// <summary>Edges follow dependency overrides as each real package manager applies them.</summary>
public class OverrideTests
{
    /// <summary>Each asks for lib, which is both a member at 1.5.0 and in the registry at 1.0.0.</summary>
    private static readonly (string Name, string Range)[] Dependents = [("a", "*"), ("b", "1.0.0"), ("c", "^1.5.0")];

    [Theory]
    [InlineData("npm", """ "overrides": {"a": {"lib": "1.0.0"}}, "resolutions": {"lib": "1.5.0"} """)]
    [InlineData("pnpm", """ "pnpm": {"overrides": {"a>lib": "1.0.0", "lib@<1.2": "workspace:*", "c@1>lib": "-"}} """)]
    [InlineData("pnpm", """ "resolutions": {"lib@^1.5.0": "1.0.0"}, "overrides": {"lib": "workspace:*"} """)]
    [InlineData("yarn", """ "resolutions": {"**/a/lib": "~1.0.0", "c/lib": "~1.0.0", "**/b/lib": "1.5.0"} """)]
    [InlineData("berry", """ "resolutions": {"a/lib": "1.0.0", "lib@npm:1.0.0": "workspace:p/lib"} """)]
    public void There_is_an_edge_where_the_package_manager_installs_the_member(string manager, string overrides)
    {
        using var registry = new Registry("lib@1.0.0");
        using var repo = Workspace(overrides);
        foreach (var (name, range) in Dependents)
            AddMember(repo, name, "lib", range);
        Install(repo, manager, registry);

        var linked = Dependents.Select(dependent => dependent.Name).Where(name => GetsMember(repo, name));
        Assert.Equal(linked.Select(name => $"{name} > lib"), repo.Edges());
    }

    [Theory]
    [InlineData("npm", """ "overrides": {"mid": {"lib": "1.5.0"}} """)]
    [InlineData("pnpm", """ "pnpm": {"overrides": {"lib": "workspace:*"}} """)]
    [InlineData("yarn", """ "resolutions": {"**/mid/lib": "link:./p/lib"} """)]
    [InlineData("berry", """ "resolutions": {"lib": "workspace:*"} """)]
    public void A_member_that_a_registrys_package_is_given_is_a_dependency_too(string manager, string overrides)
    {
        using var registry = new Registry("lib@1.0.0", "mid@1.0.0 lib@1.0.0", "top@1.0.0 mid@1.0.0", "other@1.0.0");
        using var repo = Workspace(overrides);
        AddMember(repo, "app", "top", "1.0.0");
        AddMember(repo, "apart", "other", "1.0.0");
        Install(repo, manager, registry);

        Assert.Equal(["app > lib"], repo.Commit().Edges());
        Assert.Equal(["app", "lib"], repo.AffectedBy("p/lib/index.js"));
    }

    [Fact]
    public void A_folder_that_an_override_leads_to_is_an_input_and_no_broken_reference()
    {
        using var repo = new Repo(
            """
            -- pnpm-workspace.yaml --
            packages: [p/*]
            overrides: {lib: "link:vendor/lib"}
            -- p/app/package.json --
            {"name": "app", "dependencies": {"lib": "workspace:*"}}
            -- p/lib/package.json --
            {"name": "lib"}
            -- vendor/lib/package.json --
            {"name": "lib"}
            """
        );
        Assert.Empty(repo.Edges());
        Assert.Equal(["app"], repo.AffectedBy("vendor/lib/index.js"));
        Assert.Empty(repo.Rules(0));
    }

    private static Repo Workspace(string overrides) =>
        new(
            $$"""
            -- .gitignore --
            node_modules
            .yarn
            -- package.json --
            {"name": "root", "private": true, "workspaces": ["p/*"], {{overrides}} }
            -- p/lib/package.json --
            {"name": "lib", "version": "1.5.0"}
            """
        );

    private static void AddMember(Repo repo, string name, string dependency, string range) =>
        repo.Write(
            $"p/{name}/package.json",
            $$$"""{"name": "{{{name}}}", "version": "1.0.0", "dependencies": {"{{{dependency}}}": "{{{range}}}"}}"""
        );

    private static bool GetsMember(Repo repo, string dependent)
    {
        var installed = new[] { $"p/{dependent}/node_modules/lib", "node_modules/lib" }.FirstOrDefault(repo.Has);
        return installed is not null && repo.Read($"{installed}/package.json").Contains("1.5.0");
    }

    private static void Install(Repo repo, string manager, Registry registry)
    {
        repo.Write(".npmrc", $"registry={registry.Url}\n");
        repo.Env["HOME"] = repo.Sandbox;
        repo.Env["YARN_ENABLE_TELEMETRY"] = "0";
        repo.Env["YARN_CACHE_FOLDER"] = Path.Join(repo.Sandbox, "yarn");
        repo.Env["npm_config_registry"] = registry.Url;
        repo.Env["NPM_CONFIG_REGISTRY"] = registry.Url;
        repo.Env["YARN_NPM_REGISTRY_SERVER"] = registry.Url;
        repo.Env["YARN_REGISTRY"] = manager == "yarn" ? registry.Url : null;
        if (manager == "pnpm")
            repo.Write("pnpm-workspace.yaml", "packages: [p/*]\nlinkWorkspacePackages: true\n");
        if (manager == "berry")
            repo.Write(".yarnrc.yml", "unsafeHttpWhitelist: [127.0.0.1]\nnodeLinker: node-modules\n");

        repo.Sh(
            manager switch
            {
                "npm" => "npm install --no-audit --no-fund",
                "pnpm" => "pnpm install",
                "yarn" => $"node {Artifacts.Packages}/yarn/bin/yarn.js install --non-interactive",
                _ => $"touch yarn.lock && node {Artifacts.Packages}/yarn-berry/bin/yarn.js install",
            }
        );
    }
}
