using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Pando.Bench;

/// <summary>A fresh clone with an empty local cache, and a full remote one on this machine.</summary>
internal static class RemoteRows
{
    private const string Token = "bench";

    public static void Measure(Bench bench)
    {
        var node = new Row("1,000 packages, fresh clone and full remote cache", Rounds: 5, Target: 1)
        {
            Outputs = "dist",
            Before = (tool, _) => $"git clean -qfdx; {tool.Forget}",
        };
        var dotnet = new Row(
            "60 .NET projects, fresh clone at another path and full remote cache",
            Rounds: 5,
            Target: 0
        )
        {
            Before = PrepareDotNet,
            CombinedTarget = new("restore + 0.25 × build", seconds => seconds[1] + (0.25 * seconds[2])),
        };
        if (!bench.Wants(node, dotnet))
            return;

        var port = FreePort();
        using var server = StartServer(bench, port);
        try
        {
            Thread.Sleep(5000);
            if (bench.Wants(node))
                Node(bench, node, $"http://127.0.0.1:{port}");
            if (bench.Wants(dotnet))
                DotNet(bench, dotnet, $"http://127.0.0.1:{port}");
        }
        finally
        {
            server.Kill();
        }
    }

    private static string PrepareDotNet(Tool tool, int round)
    {
        var restore = tool.Argv.Contains("--no-restore") ? "dotnet restore all.slnx" : "";
        return $"git clean -qfdx; {tool.Forget}; {restore}";
    }

    private static Process StartServer(Bench bench, int port)
    {
        Processes.Shell(bench.Work, "rm -rf remote");
        var program = Path.Join(bench.Peers, ".bin", "turborepo-remote-cache");
        var start = new ProcessStartInfo("sh", ["-c", "exec \"$1\" >/dev/null", "sh", program])
        {
            Environment =
            {
                ["HOST"] = "127.0.0.1",
                ["PORT"] = $"{port}",
                ["TURBO_TOKEN"] = Token,
                ["STORAGE_PATH"] = Path.Join(bench.Work, "remote"),
                ["STORAGE_PATH_USE_TMP_FOLDER"] = "false",
                ["LOG_LEVEL"] = "error",
            },
        };
        return Process.Start(start)!;
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private static Tool Pando(Bench bench, string folder, string server, string mode)
    {
        var tool = NodeRows.Build(bench, folder);
        return tool with
        {
            Variables = new(tool.Variables)
            {
                ["PANDO_REMOTE_CACHE"] = $"turbo+{server}?team=bench",
                ["PANDO_REMOTE_TOKEN"] = Token,
                ["PANDO_REMOTE_MODE"] = mode,
            },
        };
    }

    private static void Node(Bench bench, Row row, string server)
    {
        var folders = bench.Clones("node-remote", root => Generator.Node(root, 1000), "pando", "turbo", "writer");
        var turbo = NodeRows.Turbo(bench, folders[1], $"--api={server}", $"--token={Token}", "--team=bench");
        Pando(bench, folders[2], server, "write").Run();
        var turboWriter = turbo with { Argv = ["env", $"PATH={NodeRows.StandInForNpm(bench)}", .. turbo.Argv] };
        turboWriter.Run();
        bench.Compare(row, Pando(bench, folders[0], server, "read"), turbo);
    }

    private static void DotNet(Bench bench, Row row, string server)
    {
        var folders = bench.Clones(
            "dotnet-remote",
            root => Generator.DotNet(root, 60, config: "dotnet: {portable: true}"),
            "pando",
            "restore",
            "build",
            "writer"
        );
        string[] options =
        [
            "all.slnx",
            $"-maxCpuCount:{Environment.ProcessorCount}",
            "-nodeReuse:true",
            "--verbosity",
            "quiet",
        ];
        Pando(bench, folders[3], server, "write").Run();
        bench.Compare(
            row,
            Pando(bench, folders[0], server, "read"),
            new("`dotnet restore`", folders[1], ["dotnet", "restore", .. options]),
            new("`dotnet build --no-restore`", folders[2], ["dotnet", "build", "--no-restore", .. options])
        );
        Processes.Shell(folders[0], "for built in src/*/bin; do diff -r $built ../writer/$built; done");
    }
}
