using System.Collections.Concurrent;
using System.Net;

namespace Pando.EndToEnd.Harness;

/// <summary>A remote cache of any HTTP kind on the loopback address, which a test can make slow or busy.</summary>
internal sealed class MemoryStore : IDisposable
{
    private static readonly string[] ProxyVariables = ["http_proxy", "https_proxy", "all_proxy", "no_proxy"];

    private readonly Server _server;

    public MemoryStore() => _server = new(Answer);

    public ConcurrentDictionary<string, byte[]> Objects { get; } = new();

    /// <summary>Sees each request first. It returns true if it has dealt with it.</summary>
    public Func<HttpListenerContext, bool> Intercept { get; set; } = _ => false;

    /// <summary>Moves each body, in either direction.</summary>
    public Action<Stream, Stream> Copy { get; set; } = (from, to) => from.CopyTo(to);

    /// <summary>A repository that writes here, with one task, t, whose output has this many random bytes.</summary>
    public Repo CreateRepo(string kind, int outputBytes = 10)
    {
        var repo = new Repo(Samples.Single($"command: head -c {outputBytes} /dev/urandom > out\noutputs: [out]"));
        repo.Env["PANDO_REMOTE_CACHE"] = kind == "s3" ? "s3://bucket/prefix" : _server.Url;
        repo.Env["PANDO_REMOTE_MODE"] = "write";
        repo.Env["AWS_ENDPOINT_URL"] = _server.Url;
        repo.Env["AWS_EC2_METADATA_DISABLED"] = "true";
        repo.Env["AWS_ACCESS_KEY_ID"] = "id";
        repo.Env["AWS_SECRET_ACCESS_KEY"] = "key";
        repo.Env["AWS_CONFIG_FILE"] = repo.PathOf("../aws-config");
        repo.Env["AWS_SHARED_CREDENTIALS_FILE"] = repo.PathOf("../aws-credentials");
        foreach (var name in ProxyVariables)
        {
            repo.Env[name] = null;
            repo.Env[name.ToUpperInvariant()] = null;
        }

        return repo;
    }

    public void Dispose() => _server.Dispose();

    private void Answer(HttpListenerContext context)
    {
        if (Intercept(context))
            return;

        var name = context.Request.Url!.AbsolutePath;
        if (context.Request.HttpMethod == "PUT")
        {
            var body = new MemoryStream();
            Copy(context.Request.InputStream, body);
            Objects[name] = body.ToArray();
        }
        else if (!Objects.TryGetValue(name, out var stored))
        {
            context.Response.StatusCode = 404;
        }
        else if (context.Request.HttpMethod == "GET")
        {
            Copy(new MemoryStream(stored), context.Response.OutputStream);
        }

        context.Response.Close();
    }
}
