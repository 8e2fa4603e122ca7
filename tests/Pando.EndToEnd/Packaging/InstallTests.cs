using System.Text.RegularExpressions;

namespace Pando.EndToEnd.Packaging;

/// <summary>The packed .NET tool can be installed and used outside this checkout, whatever the C library.</summary>
public partial class InstallTests(Feed feed) : IClassFixture<Feed>
{
    private const string GlobalTool = "../.dotnet/tools/pando";
    private const string LocalTool = "dotnet pando";

    /// <summary>.NET 10 itself starts on no older one.</summary>
    private static readonly Version OldestGlibc = new(2, 27);

    [Theory]
    [InlineData(GlobalTool)]
    [InlineData(LocalTool)]
    public void The_native_binary_runs_where_glibc_is_just_new_enough(string pando)
    {
        using var repo = CreateRepo();
        Install(repo, pando);
        var needed = ReadNeededGlibc(repo, "pando");
        PretendGlibcIs(repo, needed);

        Assert.False(StartsPortableBuild(repo, pando));
        AssertWorks(repo, pando);
    }

    [Theory]
    [InlineData(GlobalTool)]
    [InlineData(LocalTool)]
    public void The_portable_build_runs_where_glibc_is_older_than_the_native_binary_needs(string pando)
    {
        using var repo = CreateRepo();
        Install(repo, pando);
        var needed = ReadNeededGlibc(repo, "pando");
        PretendGlibcIs(repo, new Version(needed.Major, needed.Minor - 1));

        Assert.True(StartsPortableBuild(repo, pando));
        AssertWorks(repo, pando);
    }

    [Fact]
    public void The_launcher_starts_on_any_glibc_that_dotnet_starts_on()
    {
        using var repo = CreateRepo();
        Install(repo, GlobalTool);

        var needed = ReadNeededGlibc(repo, "pando-launcher");

        Assert.True(needed <= OldestGlibc, $"the launcher needs glibc {needed}");
    }

    [Theory]
    [InlineData("2.27")]
    [InlineData("2.100")]
    public void The_launcher_passes_on_the_arguments_and_the_environment_unchanged(string glibc)
    {
        using var repo = CreateRepo();
        Install(repo, GlobalTool);
        PretendGlibcIs(repo, Version.Parse(glibc));
        repo.Write(
            "pando.yaml",
            "tasks: {look: {scope: workspace, command: 'cp /proc/$PPID/environ /proc/$PPID/cmdline ..'}}"
        );
        string[] arguments = ["run", "look", "--export", "../a \"b\" $c *.json"];
        string[] environment =
        [
            $"PATH={repo.Env["PATH"]}",
            $"HOME={repo.Sandbox}",
            $"LD_PRELOAD={repo.Env["LD_PRELOAD"]}",
            "with.dot-and-dash=two\nlines",
            "PS1=prompt",
            "SHLVL=7",
        ];

        repo.Exec("env", ["-i", .. environment, GlobalTool, .. arguments]).Exits(0);

        Assert.Equal(environment, ReadNullTerminated(repo, "../environ"));
        Assert.Equal(arguments, ReadNullTerminated(repo, "../cmdline").TakeLast(arguments.Length));
    }

    [Fact]
    public void An_old_glibc_without_dotnet_is_explained()
    {
        using var repo = CreateRepo();
        Install(repo, GlobalTool);
        var needed = ReadNeededGlibc(repo, "pando");
        PretendGlibcIs(repo, OldestGlibc);
        repo.KeepOnly("git");

        var outcome = repo.Exec(repo.PathOf(GlobalTool), "list");

        outcome.IsRefused($"glibc older than {needed}", "'dotnet' on PATH");
    }

    [Theory]
    [InlineData("linux-musl-x64", GlobalTool)]
    [InlineData("linux-musl-arm64", LocalTool)]
    [InlineData("freebsd-x64", GlobalTool)]
    public void Musl_and_a_platform_without_a_native_package_get_the_portable_one(string platform, string pando)
    {
        using var repo = CreateRepo();
        repo.Env["DOTNET_RUNTIME_ID"] = platform;
        Install(repo, pando);
        repo.Env.Remove("DOTNET_RUNTIME_ID");

        Assert.NotEmpty(Directory.GetDirectories(repo.Sandbox, "pando.any", SearchOption.AllDirectories));
        Assert.Empty(Directory.GetDirectories(repo.Sandbox, "pando.linux-*", SearchOption.AllDirectories));
        AssertWorks(repo, pando);
    }

    private static Repo CreateRepo()
    {
        var repo = new Repo(
            Samples.Net10
                + Samples.Exe("App", "Console.Write(7);")
                + """
                -- pando.yaml --
                rules: [rule.cs]
                -- rule.cs --
                var result = "{\"project\": \"App\", \"status\": \"error\", \"message\": \"judged\"}";
                Console.Write(args.Length > 0 ? "" : "{\"results\": [" + result + "]}");
                """
        );
        repo.Env["DOTNET_CLI_HOME"] = repo.Sandbox;
        repo.Env["NUGET_PACKAGES"] = repo.PathOf("../packages");
        return repo;
    }

    private void Install(Repo repo, string pando)
    {
        if (pando == GlobalTool)
            repo.Sh($"dotnet tool install --global pando --source '{feed.Folder}'");
        else
            repo.Sh($"dotnet new tool-manifest; dotnet tool install pando --source '{feed.Folder}'");
    }

    /// <summary>Builds a project, runs a custom rule and draws the page, with no checkout to lean on.</summary>
    private static void AssertWorks(Repo repo, string pando)
    {
        repo.Sh($"{pando} run build; test $(dotnet App/bin/Debug/net10.0/App.dll) = 7");
        Assert.Contains("App: judged", repo.Exec("sh", "-c", $"{pando} rules").Exits(1).Out);
        Assert.Contains("var dagre", repo.Exec("sh", "-c", $"{pando} graph --format html").Exits(0).Out);
    }

    /// <summary>The .NET host's trace names each assembly that it starts, and a native binary has no host.</summary>
    private static bool StartsPortableBuild(Repo repo, string pando)
    {
        var outcome = repo.Exec("sh", "-c", $"COREHOST_TRACE=1 {pando} --version").Exits(0);
        return outcome.Err.Contains("portable/pando.dll");
    }

    /// <summary>Asks another tool than the one that packing asks, so that a misreading there is noticed.</summary>
    private static Version ReadNeededGlibc(Repo repo, string program)
    {
        var launchers = Directory.GetFiles(repo.Sandbox, "pando-launcher", SearchOption.AllDirectories);
        var folder = Path.GetDirectoryName(Assert.Single(launchers));
        var listing = repo.Exec("readelf", "--version-info", Path.Join(folder, program)).Exits(0).Out;
        var versions = GlibcNeed().Matches(listing).Select(match => Version.Parse(match.Groups[1].Value));
        return versions.Max()!;
    }

    /// <summary>Makes glibc report another version to every program that the repository starts from now on.</summary>
    private static void PretendGlibcIs(Repo repo, Version version)
    {
        repo.Write("../glibc.c", $$"""const char *gnu_get_libc_version(void) { return "{{version}}"; }""");
        repo.Sh("gcc -shared -fPIC -o ../glibc.so ../glibc.c");
        repo.Env["LD_PRELOAD"] = repo.PathOf("../glibc.so");
    }

    private static string[] ReadNullTerminated(Repo repo, string file) => repo.Read(file).TrimEnd('\0').Split('\0');

    [GeneratedRegex(@"Name: GLIBC_(\S+)")]
    private static partial Regex GlibcNeed();
}
