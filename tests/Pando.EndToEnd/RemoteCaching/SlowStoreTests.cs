using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;

namespace Pando.EndToEnd.RemoteCaching;

/// <summary>Timeouts and retries when a remote cache is slow or busy.</summary>
public sealed class SlowStoreTests : IDisposable
{
    private readonly MemoryStore _store = new();

    [Fact]
    public void An_upload_that_takes_longer_than_a_hang_may_is_waited_for()
    {
        using var repo = _store.CreateRepo("s3", outputBytes: 3_000_000);
        _store.Copy = (from, to) =>
        {
            const double BytesPerSecond = 350_000;
            var buffer = new byte[35_000];
            for (var count = from.Read(buffer); count > 0; count = from.Read(buffer))
            {
                to.Write(buffer, 0, count);
                Thread.Sleep(TimeSpan.FromSeconds(count / BytesPerSecond));
            }
        };

        Assert.Empty(repo.Run("t").Outcome.Warnings);
        Assert.InRange(Assert.Single(_store.Objects).Value.Length, 3_000_000, int.MaxValue);
    }

    [Fact]
    public void An_upload_that_is_never_answered_is_given_up()
    {
        using var repo = _store.CreateRepo("http");
        _store.Intercept = context => context.Request.HttpMethod == "PUT";
        Assert.Contains("does not answer in time", Assert.Single(repo.Run("t").Outcome.Warnings));
    }

    [Fact]
    public void An_interruption_ends_the_wait_for_an_upload()
    {
        using var repo = _store.CreateRepo("http", outputBytes: 3_000_000);
        using var uploading = new ManualResetEventSlim();
        _store.Intercept = context =>
        {
            if (context.Request.HttpMethod == "PUT")
                uploading.Set();
            return uploading.IsSet;
        };

        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Waiting.Until(() => uploading.IsSet);
        repo.Sh($"kill -INT {pando.Id}");
        Assert.Empty(pando.WaitForOutcome().Exits(130).Warnings);
    }

    [Theory]
    [InlineData("http", "PUT", 429)]
    [InlineData("s3", "GET", 503)]
    public void A_busy_store_is_asked_again_when_it_says(string kind, string method, int status)
    {
        using var repo = _store.CreateRepo(kind);
        var asked = new ConcurrentQueue<long>();
        _store.Intercept = context =>
        {
            if (context.Request.HttpMethod != method)
                return false;
            asked.Enqueue(Stopwatch.GetTimestamp());
            return asked.Count == 1 && Refuse(context, status, retryAfter: "1");
        };

        Assert.Empty(repo.Run("t").Outcome.Warnings);
        Assert.Single(_store.Objects);
        Assert.True(Stopwatch.GetElapsedTime(asked.First(), asked.ElementAt(1)) >= TimeSpan.FromSeconds(1));
    }

    [Theory]
    [InlineData("GET")]
    [InlineData("PUT")]
    public void A_store_that_asks_for_too_long_is_not_asked_again(string method)
    {
        using var repo = _store.CreateRepo("http");
        var asked = 0;
        _store.Intercept = context =>
        {
            if (context.Request.HttpMethod != method)
                return false;
            Interlocked.Increment(ref asked);
            return Refuse(context, 429, retryAfter: "3600");
        };

        Assert.Contains("it is busy", Assert.Single(repo.Run("t").Outcome.Warnings));
        Assert.Equal(1, asked);
    }

    public void Dispose() => _store.Dispose();

    private static bool Refuse(HttpListenerContext context, int status, string retryAfter)
    {
        context.Request.InputStream.CopyTo(Stream.Null);
        context.Response.StatusCode = status;
        context.Response.Headers["Retry-After"] = retryAfter;
        context.Response.Close();
        return true;
    }
}
