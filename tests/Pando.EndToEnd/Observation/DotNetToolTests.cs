using System.Text.Json.Nodes;
using Pando.Engine.Caching.Storage;
using static Pando.Testing.Samples;

namespace Pando.EndToEnd.Observation;

/// <summary>Observation of .NET tests and of plain builds, and what it leaves behind.</summary>
public class DotNetToolTests
{
    [Fact]
    public void A_test_misses_for_a_file_of_the_repository_that_it_read()
    {
        var packages =
            Feed.Uses("Microsoft.NET.Test.Sdk", "17.14.1")
            + Feed.Uses("xunit", "2.9.3")
            + Feed.Uses("xunit.runner.visualstudio", "3.1.5");
        using var repo = new Repo(
            Net10
                + CSharp("Tests", packages)
                + """
                -- Tests/Prices.cs --
                public class Prices
                {
                    [Xunit.Fact]
                    public void Are_low()
                    {
                        var folder = new DirectoryInfo(AppContext.BaseDirectory);
                        while (!Directory.Exists(Path.Join(folder.FullName, ".git")))
                            folder = folder.Parent;
                        var file = Path.Join(folder.FullName, "tables", nameof(Prices) + ".csv");
                        Xunit.Assert.StartsWith("low", File.ReadAllText(file));
                    }
                }
                -- tables/Prices.csv --
                low
                -- tables/Unused.csv --
                """
        );
        repo.Run("test");
        Assert.Equal(2, repo.Touch("tables/Unused.csv").Commit().Run("test").Hits.Length);
        var tasks = repo.Pando("inputs", "test", "--json").Exits(0).Json["tasks"]!.AsArray();
        var undeclared = tasks.SelectMany(task => task!["undeclared"]!.AsArray().GetValues<string>());
        Assert.Equal(["tables/Prices.csv"], undeclared);

        var run = repo.Write("tables/Prices.csv", "high").Run(1, "test");
        Assert.Equal(["Tests:build"], run.Hits);
        Assert.Contains("Prices.Are_low", run.OutputOf("Tests:test"));
    }

    [Fact]
    public void A_plain_build_is_tied_to_no_checkout_or_machine_and_leaves_the_compiler_server_working()
    {
        using var repo = new Repo(
            Net10
                + CSharp("Lib")
                + Exe("App", "Console.Write(Lib.Word);", References("Lib"))
                + """
                -- Lib/Lib.cs --
                public static class Lib { public static string Word => "first"; }
                -- pando.yaml --
                dotnet: {portable: true}
                """
        );

        // The server has a pipe of its own, so that this build must start it and no other test's build can.
        var pipe = $"{Path.GetFileName(repo.Sandbox)}-compiler";
        repo.Env["UseSharedCompilation"] = "true";
        repo.Env["SharedCompilationId"] = pipe;
        try
        {
            Assert.All(repo.Run("build").Tasks, task => Assert.True((bool)task["observed"]!));
            var server = Assert.Single(FindCompilerServers(pipe));

            repo.Replace("Lib/Lib.cs", "first", "second");
            var build = repo.Exec("dotnet", "build", "App", "--no-restore", "--verbosity", "normal").Exits(0);
            Assert.Contains("server processed compilation", build.Out);
            Assert.Equal([server], FindCompilerServers(pipe));
            Assert.Equal("second", repo.Exec("dotnet", "App/bin/Debug/net10.0/App.dll").Out);
        }
        finally
        {
            foreach (var server in FindCompilerServers(pipe))
                repo.Sh($"kill {server}");
        }

        repo.Pando("inputs", "build", "--check").Exits(0);
        repo.CloneTo("other/place").Env["PANDO_CACHE_DIR"] = repo.Cache;
        Assert.Equal(["App:build", "Lib:build"], repo.Run("build").Hits);
        Assert.Equal(
            "",
            string.Join(' ', ListObservedInputs(repo).Where(IsOutsideCheckout).Select(input => input.Name))
        );
    }

    private static IEnumerable<ObservedInput> ListObservedInputs(Repo repo)
    {
        var files = Directory.GetFiles(Path.Join(repo.Cache, "v1", "entries"), "*", SearchOption.AllDirectories);

        // An entry's first line is its checksum.
        var entries = files.Select(file => JsonNode.Parse(File.ReadAllText(file).Split('\n', 2)[1])!);
        var observations = entries.Select(entry => entry["observed"]).OfType<JsonNode>();
        var pathSets = observations.Select(seen => Convert.FromBase64String((string)seen["paths"]!)).ToList();
        Assert.Equal(2, pathSets.Count);
        return pathSets.SelectMany(bytes => PathSet.FromBytes(bytes).Inputs!);
    }

    private static bool IsOutsideCheckout(ObservedInput input) =>
        input.Place != InputPlace.Workspace || input.Path.StartsWith("..", StringComparison.Ordinal);

    private static string[] FindCompilerServers(string pipe) =>
        [
            .. Directory
                .GetDirectories("/proc")
                .Where(folder => ReadCommandLine(folder).Contains($"-pipename:{pipe}"))
                .Select(folder => Path.GetFileName(folder)),
        ];

    private static string ReadCommandLine(string processFolder)
    {
        try
        {
            return File.ReadAllText(Path.Join(processFolder, "cmdline"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
