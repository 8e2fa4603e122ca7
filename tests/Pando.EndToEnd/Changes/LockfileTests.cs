namespace Pando.EndToEnd.Changes;

/// <summary>direct uses leaf; deep gets it through @s/mid; app depends on deep; apart uses another package.</summary>
public sealed class LockfileTests : IDisposable
{
    private readonly Registry _registry = new(
        "leaf@1.0.0",
        "leaf@1.1.0",
        "leaf@2.0.0",
        "@s/mid@1.0.0 leaf@^1.0.0",
        "other@1.0.0",
        "other@1.1.0"
    );
    private readonly Repo _repo = new(
        """
        -- .gitignore --
        node_modules
        .yarn
        -- pando.yaml --
        tasks: {test: {cache: true}}
        -- packages/direct/package.json --
        {"name": "direct", "version": "1.0.0", "scripts": {"test": "true"}, "dependencies": {"leaf": "2.0.0"}}
        -- packages/deep/package.json --
        {"name": "deep", "version": "1.0.0", "scripts": {"test": "true"}, "dependencies": {"@s/mid": "1.0.0"}}
        -- packages/app/package.json --
        {"name": "app", "version": "1.0.0", "scripts": {"test": "true"}, "dependencies": {"deep": "1.0.0"}}
        -- packages/apart/package.json --
        {"name": "apart", "version": "1.0.0", "scripts": {"test": "true"}, "devDependencies": {"alias": "npm:other@1.0.0"}}
        """
    );

    [Theory]
    [InlineData("npm", "package-lock.json")]
    [InlineData("pnpm", "pnpm-lock.yaml")]
    [InlineData("yarn", "yarn.lock")]
    [InlineData("berry", "yarn.lock")]
    public void One_package_in_a_lockfile_touches_only_those_whose_closure_holds_it(string manager, string lockfile)
    {
        Install(manager, leafOfMid: "1.0.0");
        _repo.Commit();
        Assert.Equal(4, _repo.Run("test").Misses.Length);

        // Only the lockfile changes: the root's manifest goes back to what it was.
        Install(manager, leafOfMid: "1.1.0");
        _repo.Sh($"git add {lockfile} && git checkout -q .");
        Assert.Equal(lockfile, _repo.Git("diff", "HEAD", "--name-only"));
        Assert.Equal(["app", "deep"], _repo.Affected());
        Assert.Matches(
            $"{lockfile} changes it: package leaf changed from 1.0.0.* to 1.1.0",
            _repo.Pando("why", "app").Out
        );
        Assert.Matches("package leaf changed from 1.0.0.* to 1.1.0", _repo.Pando("why", "deep:test").Out);
        Assert.Equal(["app:test", "deep:test"], _repo.Run("test").Misses);

        _repo.Commit().Replace("packages/apart/package.json", "other@1.0.0", "other@1.1.0").Commit();
        Install(manager, leafOfMid: "1.1.0");
        _repo.Sh($"git add {lockfile} && git checkout -q .");
        Assert.Equal(["apart"], _repo.Affected());

        _repo.Write(lockfile, "<<<<<<< HEAD\n" + _repo.Read(lockfile) + "=======\n: [");
        Assert.Equal(4, _repo.Affected().Length);
        Assert.Contains($"{lockfile} (all of it counts, since line", _repo.Pando("why", "direct").Out);
        Assert.Equal(4, _repo.Run("test").Misses.Length);
    }

    [Fact]
    public void One_entry_of_a_pnpm_catalog_touches_only_its_users()
    {
        _repo
            .Replace("packages/direct/package.json", "\"2.0.0\"", "\"catalog:\"")
            .Replace("packages/apart/package.json", "\"alias\": \"npm:other@1.0.0\"", "\"other\": \"catalog:tools\"");
        Install("pnpm", leafOfMid: "1.0.0", more: "catalog: {leaf: 2.0.0}\ncatalogs: {tools: {other: 1.0.0}}");
        _repo.Commit().Run("test");
        Assert.Equal(
            """[{"name":"leaf","version":"2.0.0"}]""",
            _repo.Projects("-p", "direct")[0]["packages"]!.ToJsonString()
        );
        Assert.Equal(["apart"], _repo.Replace("pnpm-workspace.yaml", "other: 1.0.0", "other: 1.1.0").Affected());
        Assert.Equal(["apart:test"], _repo.Run("test").Misses);

        // Its result with the old package still installed must not stand for the new one.
        Install("pnpm", leafOfMid: "1.0.0", more: "catalog: {leaf: 2.0.0}\ncatalogs: {tools: {other: 1.1.0}}");
        Assert.Equal(["apart"], _repo.Affected());
        Assert.Equal(["apart:test"], _repo.Run("test").Misses);
    }

    public void Dispose()
    {
        _registry.Dispose();
        _repo.Dispose();
    }

    private void Install(string manager, string leafOfMid, string more = "")
    {
        var pin = manager switch
        {
            "npm" => $$$""", "overrides": {"@s/mid": {"leaf": "{{{leafOfMid}}}"}}""",
            "yarn" => $$""", "resolutions": {"**/@s/mid/leaf": "{{leafOfMid}}"}""",
            "berry" => $$""", "resolutions": {"@s/mid/leaf": "{{leafOfMid}}"}""",
            _ => "",
        };
        _repo.Write("package.json", $$"""{"name": "root", "private": true, "workspaces": ["packages/*"]{{pin}}}""");
        _repo.Write(".npmrc", $"registry={_registry.Url}\n");
        if (manager == "pnpm")
        {
            _repo.Write(
                "pnpm-workspace.yaml",
                "packages: [packages/*]\nlinkWorkspacePackages: true\n"
                    + $"overrides: {{'@s/mid>leaf': {leafOfMid}}}\n{more}\n"
            );
        }
        if (manager == "berry")
        {
            _repo.Write(
                ".yarnrc.yml",
                $"npmRegistryServer: {_registry.Url}\nunsafeHttpWhitelist: [127.0.0.1]\n"
                    + "nodeLinker: node-modules\nenableTelemetry: false\n"
            );
        }

        _repo.Env["HOME"] = _repo.Sandbox;
        _repo.Env["YARN_CACHE_FOLDER"] = Path.Join(_repo.Sandbox, "yarn");
        _repo.Env["npm_config_registry"] = _registry.Url;
        _repo.Env["NPM_CONFIG_REGISTRY"] = _registry.Url;
        _repo.Env["YARN_NPM_REGISTRY_SERVER"] = _registry.Url;
        _repo.Env["YARN_REGISTRY"] = manager == "yarn" ? _registry.Url : null;
        _repo.Sh(
            manager switch
            {
                "npm" =>
                    "rm -rf package-lock.json node_modules packages/*/node_modules && npm install --no-audit --no-fund",
                "pnpm" => "pnpm install --no-frozen-lockfile",
                "yarn" => $"rm -f yarn.lock && node {Artifacts.Packages}/yarn/bin/yarn.js install --non-interactive",
                _ => $"touch yarn.lock && node {Artifacts.Packages}/yarn-berry/bin/yarn.js install",
            }
        );
    }
}
