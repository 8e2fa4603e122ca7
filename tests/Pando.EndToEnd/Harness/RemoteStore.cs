using System.Net;
using System.Net.Sockets;

namespace Pando.EndToEnd.Harness;

/// <summary>Starts a real remote cache on the loopback address, and sets a repository up to write to it.</summary>
internal static class RemoteStore
{
    public const string Token = "open-sesame";

    /// <param name="repo">The repository. The server ends when it is disposed.</param>
    /// <param name="kind">One of <c>turbo</c>, <c>s3</c>, <c>http</c> and <c>folder</c>.</param>
    /// <returns>The folder in which the server keeps its objects.</returns>
    public static string StartRemoteStore(this Repo repo, string kind)
    {
        var folder = Directory.CreateDirectory(Path.Join(repo.Sandbox, "store")).FullName;
        repo.Env["PANDO_REMOTE_MODE"] = "write";
        repo.Env["PANDO_REMOTE_TOKEN"] = Token;
        repo.Env["PANDO_REMOTE_CACHE"] = kind switch
        {
            "turbo" => StartTurbo(repo, folder),
            "s3" => StartS3(repo, folder),
            "http" => StartNginx(repo, folder),
            _ => new Uri(folder).AbsoluteUri,
        };
        return folder;
    }

    private static string StartTurbo(Repo repo, string folder)
    {
        var port = Server.FreePort();
        repo.Write(
            "../turbo.env",
            $"HOST=127.0.0.1\nPORT={port}\nTURBO_TOKEN={Token}\n"
                + $"STORAGE_PATH={folder}\nSTORAGE_PATH_USE_TMP_FOLDER=false\n"
        );

        // It starts with no shell, so that the tests can use it on Windows too.
        var program = Path.Join(Artifacts.Packages, "turborepo-remote-cache", "dist", "cli.js");
        var server = repo.Start("node", $"--env-file={repo.PathOf("../turbo.env")}", program);
        var errors = server.StandardError.ReadToEndAsync();
        server.BeginOutputReadLine();
        Waiting.Until(() => server.HasExited || IsListening(port));
        Assert.False(server.HasExited, server.HasExited ? errors.Result : "");
        return $"turbo+http://127.0.0.1:{port}?team=shop";
    }

    private static string StartS3(Repo repo, string folder)
    {
        var port = Server.FreePort();
        repo.Env["AWS_ENDPOINT_URL"] = $"http://127.0.0.1:{port}";
        repo.Env["AWS_EC2_METADATA_DISABLED"] = "true";
        repo.Env["AWS_ACCESS_KEY_ID"] = "S3RVER";
        repo.Env["AWS_SECRET_ACCESS_KEY"] = "S3RVER";

        var storage = $"--directory '{folder}' --configure-bucket bucket";
        StartServer(repo, $"s3rver --address 127.0.0.1 --port {port} {storage} --silent", port);
        return "s3://bucket/some/prefix";
    }

    private static string StartNginx(Repo repo, string folder)
    {
        var port = Server.FreePort();
        repo.Write(
            "../nginx.conf",
            $$"""
            daemon off; master_process off; pid nginx.pid;
            events {}
            http {
              access_log off;
              client_body_temp_path body; proxy_temp_path body;
              fastcgi_temp_path body; uwsgi_temp_path body; scgi_temp_path body;
              server {
                listen 127.0.0.1:{{port}}; root {{folder}}; dav_methods PUT; client_max_body_size 0;
                if ($http_authorization != "Bearer {{Token}}") { return 401; }
              }
            }
            """
        );
        StartServer(repo, $"nginx -p '{repo.Sandbox}' -e nginx.log -c nginx.conf", port);
        return $"http://127.0.0.1:{port}/";
    }

    private static void StartServer(Repo repo, string command, int port)
    {
        var server = repo.Start("sh", "-c", $"cd .. && exec {command} >server.log 2>&1");
        Waiting.Until(() => server.HasExited || IsListening(port));
        Assert.False(server.HasExited, repo.Read("../server.log"));
    }

    private static bool IsListening(int port)
    {
        try
        {
            using var client = new TcpClient();
            client.Connect(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            Thread.Sleep(50);
            return false;
        }
    }
}
