using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Pando.EndToEnd.Harness;

/// <summary>A real server of one of the remote cache's kinds, on the loopback address. The repository is set up to write to it.</summary>
internal sealed class RemoteStore : IDisposable
{
    public const string Token = "open-sesame";

    private readonly Process? _server;

    public RemoteStore(Repo repo, string kind)
    {
        var port = Server.FreePort();
        Folder = Directory.CreateDirectory(Path.Join(repo.Sandbox, "store")).FullName;
        (repo.Env["PANDO_REMOTE_CACHE"], var command) = kind switch
        {
            "turbo" => (
                $"turbo+http://127.0.0.1:{port}?team=shop",
                $"env HOST=127.0.0.1 PORT={port} TURBO_TOKEN={Token} STORAGE_PATH='{Folder}' STORAGE_PATH_USE_TMP_FOLDER=false turborepo-remote-cache"
            ),
            "s3" => (
                "s3://bucket/some/prefix",
                $"s3rver --address 127.0.0.1 --port {port} --directory '{Folder}' --configure-bucket bucket --silent"
            ),
            "http" => ($"http://127.0.0.1:{port}/", $"nginx -p '{repo.Sandbox}' -e nginx.log -c nginx.conf"),
            _ => (new Uri(Folder).AbsoluteUri, null),
        };
        (repo.Env["PANDO_REMOTE_MODE"], repo.Env["PANDO_REMOTE_TOKEN"]) = ("write", Token);
        (repo.Env["AWS_ENDPOINT_URL"], repo.Env["AWS_EC2_METADATA_DISABLED"]) = ($"http://127.0.0.1:{port}", "true");
        repo.Env["AWS_ACCESS_KEY_ID"] = repo.Env["AWS_SECRET_ACCESS_KEY"] = "S3RVER";
        repo.Write(
            "../nginx.conf",
            $$"""
            daemon off; master_process off; pid nginx.pid;
            events {}
            http {
              access_log off; client_body_temp_path body; proxy_temp_path body; fastcgi_temp_path body; uwsgi_temp_path body; scgi_temp_path body;
              server {
                listen 127.0.0.1:{{port}}; root {{Folder}}; dav_methods PUT; client_max_body_size 0;
                if ($http_authorization != "Bearer {{Token}}") { return 401; }
              }
            }
            """
        );

        if (command is not null)
        {
            _server = repo.Start("sh", "-c", $"cd .. && exec {command} >server.log 2>&1");
            Repo.Until(() =>
                _server.HasExited ? throw new InvalidOperationException(repo.Read("../server.log")) : Listens(port)
            );
        }
    }

    public string Folder { get; }

    public void Dispose()
    {
        _server?.Kill(entireProcessTree: true);
        _server?.WaitForExit();
        _server?.Dispose();
    }

    private static bool Listens(int port)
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
