namespace Pando.EndToEnd.Ecosystems;

/// <summary>The edges that JavaScript and TypeScript imports make.</summary>
public class ImportTests
{
    [Fact]
    public void A_private_name_for_a_package_is_an_import_of_it()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            imports: true
            -- db/package.json --
            {"name": "db"}
            -- app/package.json --
            {"name": "app", "imports": {"#db/*": {"node": "db/*", "default": "./none.js"}}}
            -- app/main.js --
            import "#db/client";
            """
        );
        Assert.Equal(["app > db"], repo.Edges());
    }

    [Fact]
    public void Names_paths_and_aliases_make_edges_only_when_asked_for()
    {
        using var repo = new Repo(
            string.Concat(
                "named relative aliased mentioned events"
                    .Split(' ')
                    .Select(name =>
                        $"-- libs/{name}/package.json --\n{{\"name\": \"{name}\"}}\n-- libs/{name}/src/index.ts --\n"
                    )
            )
                + """
                -- tsconfig.base.json --
                {"compilerOptions": {"paths": {"@libs/*": ["./libs/*/src"]}}} // A comment.
                -- shared/loose.ts --
                import "./deeper";
                -- shared/deeper.ts --
                -- shared/unused.ts --
                -- app/package.json --
                {"name": "app", "scripts": {"build": "true"}}
                -- app/tsconfig.json --
                {"extends": "../tsconfig.base"}
                -- app/src/main.ts --
                import "named/sub";
                import "../../libs/relative/dist/index.js";
                import { a } from "@libs/aliased";
                import "../../shared/loose.js";
                import "events";
                // import "mentioned";
                """
        );
        Assert.Empty(repo.Edges());
        Assert.Equal(
            ["app > aliased", "app > named", "app > relative"],
            repo.Write("pando.yaml", "imports: true").Commit().Edges()
        );
        Assert.Equal(["app"], repo.AffectedBy("shared/deeper.ts"));
        Assert.Empty(repo.AffectedBy("shared/unused.ts"));
        foreach (var gone in new[] { "libs/named", "libs/relative", "libs/aliased", "shared/loose.ts" })
            Assert.Equal(["app"], repo.Reset().Sh($"rm -r {gone}").Affected());

        repo.Reset()
            .Write("libs/named/src/index.ts", "import 'app'")
            .Write("libs/named/package.json", """{"name": "named", "scripts": {"build": "true"}}""");
        Assert.Contains("named > app", repo.Edges());
        Assert.Equal(2, repo.Run("build").Ids.Length);
    }
}
