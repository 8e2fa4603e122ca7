namespace Pando.EndToEnd.GraphPage;

/// <summary>The HTML page of <c>pando graph</c>, in a real browser.</summary>
public class GraphPageTests
{
    private static readonly string Tangled =
        Samples
            .Chain.Replace(
                "dependsOn: [lib]",
                "dependsOn: [lib, core], description: '</script><img src=x onerror=alert(1)> @DATA@'"
            )
            .Replace(
                "tool: tools/tool",
                "tool: {path: tools/tool, dependsOn: ['<b>$&']}\n  '<b>$&': {path: tools/odd, dependsOn: [tool]}"
            )
            .Replace(
                "tasks:",
                "rules: [{use: boundaries, options: {tag: 'scope:api', allowed: ['scope:api']}}]\ntasks:"
            ) + "\n-- tools/odd/a --\n";

    [Fact]
    public void Changes_cycles_and_violations_are_marked_in_words_and_text_stays_text()
    {
        using var repo = new Repo(Tangled).Touch("libs/lib/src/a");
        var seen = Browse(
            repo,
            [],
            """
            const marks = [await names(), await names(".node.modified"), await names(".node.affected"), await names(".edge.cycle text"), await names(".edge.violation text")];
            await node("lib").click();
            const lib = await page.innerText("#panel");
            await node("app").click();
            return [...marks, lib, await page.innerText("#panel"), await page.locator("img, b").count()];
            """
        );

        Assert.Equal(
            ["<b>$& app core lib tool", "lib", "app", "↻ cycle ↻ cycle", "⚠ boundaries ⚠ boundaries"],
            seen[..5]
        );
        Assert.All(["✚ modified", "libs/lib/src/a", "scope:api", "build", "core", "app ●"], text =>
            Assert.Contains(text, seen[5])
        );
        Assert.Contains("</script><img src=x onerror=alert(1)> @DATA@", seen[6]);
        Assert.Contains("libs/lib/src/a", seen[6]);
        Assert.Equal("0", seen[7]);
        Assert.Contains("Permission is hereby granted", repo.Read("../page.html"));
    }

    [Fact]
    public void The_page_searches_focuses_traces_folds_and_saves()
    {
        using var repo = new Repo(Samples.Chain.Replace("dependsOn: [lib]", "dependsOn: [lib, core]"));
        var seen = Browse(
            repo,
            [],
            """
            const seen = [], note = async (selector) => seen.push(await names(selector));
            const edges = async () => seen.push(await page.locator(".edge").count());
            await edges(); await page.check("#implied"); await edges();

            await page.keyboard.press("/"); await page.keyboard.type("SHARED"); await note(".node.match");
            await page.fill("#search", "ap"); await page.keyboard.press("Enter"); await page.keyboard.press("ArrowDown"); await note(".node.selected");
            await page.keyboard.press("Enter"); await note(); await page.keyboard.press("Escape"); await note();
            await node("core").click(); await node("app").click({ modifiers: ["Shift"] }); await edges(); await note("#banner"); await page.keyboard.press("Escape");

            await page.selectOption("#group", "folder"); await page.click("#fold"); await note();
            await node("libs").dblclick(); await note();
            await page.selectOption("#group", "tag scope:"); await page.click("#fold"); await note();

            const look = () => page.evaluate(() => [document.querySelector(".drawing").getAttribute("transform"), getComputedStyle(document.body).backgroundColor]);
            const before = await look();
            await page.mouse.move(400, 400); await page.mouse.wheel(0, 300); await page.click("#theme");
            seen.push((await look()).every((value, i) => value !== before[i]));
            for (const kind of ["svg", "png"]) await (await Promise.all([page.waitForEvent("download"), page.click("#" + kind)]))[0].saveAs("../picture." + kind);
            return seen;
            """
        );

        Assert.Equal(
            [
                "3",
                "2",
                "core lib",
                "lib",
                "app core lib",
                "app core lib tool",
                "3",
                "Every path. The shortest: app → coreShow all",
                "app libs tool",
                "app core lib tool",
                "core scope:api tool",
                "true",
            ],
            seen
        );
        Assert.Contains(System.Xml.Linq.XDocument.Load(repo.PathOf("../picture.svg")).Descendants(), element =>
            element.Value == "scope:api"
        );
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(repo.PathOf("../picture.png"))[1..4]);
    }

    [Fact]
    public void Tasks_are_drawn_with_the_timeline_of_a_run()
    {
        using var repo = new Repo(
            Samples.Chain.Replace(
                "command: ",
                "command: test $PANDO_PROJECT_NAME != app || { sleep 1; echo broken; exit 1; }; "
            )
        );
        repo.Run("build", "-p", "core");
        repo.Pando("run", "build", "--export", "../run.json").Exits(1);
        var seen = Browse(
            repo,
            ["--tasks", "build", "--run", "../run.json"],
            """
            await page.click(".bar.failed");
            return [await names(), await names(".bar.hit"), await names(".bar.critical"), await names("#panel pre"), await names(".node.faulty")];
            """
        );

        Assert.Equal(
            [
                "app:build core:build lib:build tool:build",
                "↺ core:build",
                "↺ core:build ✓ lib:build ✗ app:build",
                "broken",
                "app:build",
            ],
            seen
        );
        Assert.Equal(
            ["lib:build", "`-- core:build"],
            repo.Pando("graph", "--tasks", "lib:build", "--format", "plain").Exits(0).Lines
        );
        repo.Pando("graph", "--run", "../run.json").IsRefused("--format html");
    }

    [Fact]
    public void A_thousand_projects_open_folded_and_one_can_be_found()
    {
        using var repo = new Repo(
            "-- package.json --\n{\"workspaces\": [\"p/*\"]}\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 1000)
                        .Select(i =>
                            $"-- p/{i}/package.json --\n{{\"name\": \"p{i}\", \"dependencies\": {{{(i < 200 ? "" : $"\"p{i - 200}\": \"*\"")}}}}}\n"
                        )
                ),
            git: false
        );
        var seen = Browse(
            repo,
            [],
            """
            const first = await names();
            await page.click("#fold");
            const all = await page.locator(".node").count();
            await page.click("#fold"); await page.fill("#search", "p567"); await page.keyboard.press("Enter");
            return [first, all, await names()];
            """
        );
        Assert.Equal(["layer 1 layer 2 layer 3 layer 4 layer 5", "1000", "p367 p567 p767"], seen);
    }

    [Fact]
    public void Open_hands_the_page_to_the_browser()
    {
        using var repo = new Repo(Samples.Chain).Install("viewer", "cp \"$1\" $SANDBOX/opened");
        repo.Env["BROWSER"] = "viewer";
        Assert.Empty(repo.Pando("graph", "--open").Exits(0).Warnings);
        Assert.StartsWith("<!doctype html>", repo.Read("../opened"));
        repo.Env["BROWSER"] = "no-such-viewer";
        Assert.Single(repo.Pando("graph", "--open").Exits(0).Warnings);
    }

    private static string[] Browse(Repo repo, string[] flags, string steps)
    {
        repo.Write("../page.html", repo.Pando(["graph", "--format", "html", .. flags]).Exits(0).Out);
        return
        [
            .. repo.Exec(
                    "node",
                    Path.Join(Repository.Root, "artifacts/tools/browse.mjs"),
                    repo.PathOf("../page.html"),
                    steps
                )
                .Exits(0)
                .Json.AsArray()
                .Select(value => $"{value}"),
        ];
    }
}
