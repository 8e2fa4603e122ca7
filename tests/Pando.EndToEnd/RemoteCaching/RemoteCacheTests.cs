using System.Collections.Concurrent;
using System.Net;

namespace Pando.EndToEnd.RemoteCaching;

/// <summary>Machines share results through each kind of remote cache.</summary>
public class RemoteCacheTests
{
    private static readonly string[] All = ["app:build", "core:build", "lib:build", "tool:build"];

    [Theory]
    [InlineData("turbo")]
    [InlineData("s3")]
    [InlineData("http")]
    [InlineData("folder")]
    public void Another_machine_gets_what_one_stored(string kind)
    {
        using var repo = new Repo(Samples.Chain).Sh("head -c 3000000 /dev/urandom > tools/tool/src/large").Commit();
        repo.StartRemoteStore(kind);
        repo.Env["PANDO_SIGNING_KEY"] = "key";
        var first = repo.Run("build");
        Assert.Equal(All, first.Misses);
        Assert.Empty(first.Outcome.Warnings);

        repo.CloneTo("second").Env["PANDO_REMOTE_MODE"] = "read";
        Assert.Equal(All, repo.Run("build", "--dry-run").RemoteHits);
        var second = repo.Run("build");
        Assert.Equal(All, second.RemoteHits);
        Assert.Equal("built app\n", second.OutputOf("app:build"));
        repo.Sh("cmp tools/tool/dist/out ../repo/tools/tool/dist/out");
        Assert.Equal(All, repo.Run("build").Hits);

        repo.Write("apps/app/src/a", "changed").Run("build");
        Assert.Equal(["app:build"], repo.CloneTo("third").Write("apps/app/src/a", "changed").Run("build").Misses);

        repo.Env["PANDO_REMOTE_TOKEN"] = "wrong";
        repo.Env["AWS_ACCESS_KEY_ID"] = "wrong";
        var refused = repo.CloneTo("fourth").Run("build");
        Assert.Equal(kind == "folder" ? (0, 0) : (4, 1), (refused.Misses.Length, refused.Outcome.Warnings.Length));
        Assert.DoesNotContain("wrong", refused.Outcome.Err);
    }

    [Fact]
    public void Force_replaces_a_bad_entry_and_a_failure_withdraws_it()
    {
        using var repo = new Repo(
            Samples.Single("command: mkdir -p dist && cp $SANDBOX/hidden dist/out\noutputs: [dist/**]")
        ).Write("../hidden", "bad");
        repo.StartRemoteStore("folder");
        repo.Run("t");
        repo.Write("../hidden", "good").CloneTo("second").Run("t", "--force");
        Assert.Equal(["p:t"], repo.CloneTo("third").Run("t").RemoteHits);
        Assert.Equal("good", repo.Read("p/dist/out"));

        repo.Sh("rm ../hidden").Run(1, "t", "--force");
        Assert.Empty(repo.CloneTo("fourth").Run(1, "t").Outcome.Warnings);
    }

    [Fact]
    public void A_run_that_writes_sends_the_local_hits_that_the_store_lacks()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Run("build");
        repo.StartRemoteStore("folder");
        Assert.Equal(All, repo.Run("build").Hits);
        Assert.Equal(All, repo.CloneTo("second").Run("build").RemoteHits);
        repo.CloneTo("third").Env["PANDO_REMOTE_MODE"] = "off";
        Assert.Equal(All, repo.Run("build").Misses);
    }

    [Theory]
    [InlineData(500)]
    [InlineData(403)]
    [InlineData(413)]
    [InlineData(302)]
    [InlineData(0)]
    [InlineData(-1)]
    public void A_store_that_fails_or_hangs_costs_one_warning(int status)
    {
        using var repo = new Repo(Samples.Chain);
        using var server = new Server(context =>
        {
            context.Response.StatusCode = Math.Max(200, status);
            context.Response.RedirectLocation = "/again";
            if (status > 0)
                context.Response.Close();
        });
        repo.Env["PANDO_REMOTE_CACHE"] = status < 0 ? $"http://127.0.0.1:{Server.FreePort()}" : server.Url;
        repo.Env["PANDO_REMOTE_MODE"] = "write";

        var ran = repo.Run("build");
        Assert.Equal(All, ran.Misses);
        Assert.Single(ran.Outcome.Warnings);
        Assert.Equal(All, repo.Run("build").Hits);
    }

    [Fact]
    public void Look_ups_run_ahead_of_the_slots_and_one_that_fails_is_tried_again()
    {
        using var repo = new Repo(Samples.Chain);
        using var together = new CountdownEvent(2);
        var asked = new ConcurrentDictionary<string, bool>();
        var met = false;
        using var server = new Server(context =>
        {
            var isFirst = asked.TryAdd(context.Request.RawUrl!, true);
            if (isFirst && !together.IsSet)
                met |= !together.Signal() && together.Wait(3000);
            context.Response.StatusCode = isFirst && asked.Count < 3 ? 503 : 404;
            context.Response.Close();
        });
        repo.Env["PANDO_REMOTE_CACHE"] = server.Url;

        Assert.Empty(repo.Run("build", "-j", "1").Outcome.Warnings);
        Assert.True(met);
    }

    [Fact]
    public void Secrets_reach_no_task_report_entry_or_other_host()
    {
        using var repo = new Repo(Samples.Single("command: env | tee out\noutputs: [out]"));
        var here = new ConcurrentBag<string?>();
        var there = new ConcurrentBag<string?>();
        static void Answer(HttpListenerContext context, ConcurrentBag<string?> seen, int status)
        {
            seen.Add(context.Request.Headers["Authorization"]);
            context.Request.InputStream.CopyTo(Stream.Null);
            context.Response.StatusCode = status;
            context.Response.Close();
        }

        using var other = new Server(context =>
            Answer(context, there, context.Request.HttpMethod == "PUT" ? 201 : 404)
        );
        using var server = new Server(context =>
        {
            context.Response.RedirectLocation = other.Url + "moved";
            Answer(context, here, 307);
        });
        repo.Env["PANDO_REMOTE_CACHE"] = server.Url + "?code=hush1";
        repo.Env["PANDO_REMOTE_MODE"] = "write";
        repo.Env["PANDO_REMOTE_TOKEN"] = "hush2";
        repo.Env["PANDO_SIGNING_KEY"] = "hush3";

        var ran = repo.Run("t", "--verbose", "--trace", "../trace.json");
        Assert.Equal(["Bearer hush2"], here.Distinct());
        Assert.Equal([null], there.Distinct());
        Assert.DoesNotContain("hush", ran.Outcome.Out + ran.Outcome.Err);

        repo.StartRemoteStore("s3");
        repo.Env["AWS_SESSION_TOKEN"] = "hush4";
        repo.Run("t", "--force");
        repo.Sh("! grep -rl hush ..");
        Assert.Contains(
            "AWS_SESSION_TOKEN=hush4",
            repo.Touch("p/in")
                .Replace("pando.yaml", "outputs:", "envInputs: [AWS_SESSION_TOKEN]\n    outputs:")
                .Run("t")
                .OutputOf("p:t")
        );

        repo.Write("../more.yaml", "cache: {remote: 'https://me:hush5@example.invalid/c'}");
        Assert.DoesNotContain("hush", repo.Pando("describe", "workspace", "--config", "../more.yaml").Exits(0).Out);
        repo.Env["PANDO_REMOTE_CACHE"] = "ftp://me:hush6@example.invalid";
        Assert.DoesNotContain("hush", repo.Pando("run", "t").Exits(2).Err);
    }

    [Fact]
    public void Portable_builds_hit_elsewhere_without_uploading_what_packages_supply()
    {
        using var repo = new Repo(
            Samples.Net10
                + Samples.CSharp(
                    "Lib",
                    """<ItemGroup><PackageReference Include="YamlDotNet" Version="18.1.0" /></ItemGroup>"""
                )
                + Samples.Exe(
                    "App",
                    "Console.Write(new YamlDotNet.Serialization.Serializer().Serialize(7));",
                    Samples.References("Lib") + "<PropertyGroup><UseAppHost>false</UseAppHost></PropertyGroup>"
                )
        );
        var folder = repo.StartRemoteStore("folder");
        Assert.Contains("dotnet.portable", Assert.Single(repo.Run("build", "--dry-run").Outcome.Warnings));

        Assert.Empty(repo.Write("pando.yaml", "dotnet: {portable: true}").Commit().Run("build").Outcome.Warnings);
        Assert.InRange(
            Directory.GetFiles(folder).Sum(file => new FileInfo(file).Length),
            1,
            new FileInfo(repo.PathOf("App/bin/Debug/net10.0/YamlDotNet.dll")).Length / 6
        );
        Assert.Equal(["App:build", "Lib:build"], repo.CloneTo("second").Run("build").RemoteHits);
        Assert.Equal(["7"], repo.Exec("dotnet", "App/bin/Debug/net10.0/App.dll").Exits(0).Lines);
    }
}
