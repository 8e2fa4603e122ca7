using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Pando.EndToEnd.Harness;

/// <summary>A git repository in a temporary folder, with a cache of its own. Its files are given inline, each after a line <c>-- path --</c>.</summary>
internal sealed partial class Repo : IDisposable
{
    public Repo(string files = "", bool commit = true, bool git = true)
    {
        Sandbox = Directory.CreateTempSubdirectory("pando-test-").FullName;
        Root = Directory.CreateDirectory(Path.Join(Sandbox, "repo")).FullName;
        Env = new()
        {
            ["PANDO_CACHE_DIR"] = Cache,
            ["XDG_CONFIG_HOME"] = Path.Join(Sandbox, "config"),
            ["SANDBOX"] = Sandbox,
            ["PATH"] =
                $"{Path.Join(Sandbox, "bin")}:{Path.Join(Here.Packages, ".bin")}:{Environment.GetEnvironmentVariable("PATH")}",
            ["GIT_CONFIG_GLOBAL"] = "/dev/null",
            ["GIT_AUTHOR_NAME"] = "test",
            ["GIT_COMMITTER_NAME"] = "test",
            ["GIT_AUTHOR_EMAIL"] = "test@example.invalid",
            ["GIT_COMMITTER_EMAIL"] = "test@example.invalid",
        };
        Write(".gitignore", "bin/\nobj/\ndist/\nnode_modules\n");
        Add(files);
        if (git)
            Git("init", "-q", "-b", "main");
        if (git && commit)
            Commit();
    }

    /// <summary>The folder around the repository. Tasks find it in $SANDBOX, and leave marks there.</summary>
    public string Sandbox { get; }

    public string Root { get; set; }

    public string Cache => Path.Join(Sandbox, "cache");

    public Dictionary<string, string?> Env { get; }

    /// <summary>A copy of <c>examples/shop</c>.</summary>
    public static Repo Shop() =>
        new Repo()
            .Sh(
                $"git -C '{Repository.Root}/examples/shop' ls-files -co --exclude-standard | tar -c -C '{Repository.Root}/examples/shop' -T - | tar -x"
            )
            .Commit();

    public static void Until(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(90)), "it never happened");

    public string PathOf(string file) => Path.GetFullPath(file, Root);

    public bool Has(string file) => Path.Exists(PathOf(file));

    public string Read(string file) => File.ReadAllText(PathOf(file));

    public Repo Write(string file, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(file))!);
        File.WriteAllText(PathOf(file), text);
        return this;
    }

    public Repo Add(string files)
    {
        foreach (var (path, text) in InlineFiles.Parse(files))
            Write(path, text);
        return this;
    }

    public Repo Replace(string file, string before, string after)
    {
        Assert.Contains(before, Read(file));
        return Write(file, Read(file).Replace(before, after));
    }

    /// <summary>Changes a file in a way that means nothing to any tool.</summary>
    public Repo Touch(string file) => Write(file, (Has(file) ? Read(file) : "") + "\n");

    /// <summary>Puts a program on PATH.</summary>
    public Repo Install(string name, string script) =>
        Write($"../bin/{name}", $"#!/bin/sh\n{script}\n").Sh($"chmod +x ../bin/{name}");

    /// <summary>Puts uv, Poetry or Ruff on PATH. They keep their files in the sandbox, and uv stays offline.</summary>
    public Repo Offer(params string[] programs)
    {
        (Env["UV_OFFLINE"], Env["XDG_CACHE_HOME"], Env["XDG_DATA_HOME"]) = (
            "1",
            PathOf("../caches"),
            PathOf("../data")
        );
        return Sh(
            $"mkdir -p ../bin; for name in {string.Join(' ', programs)}; do ln -s \"{Here.PythonTools}/$name\" ../bin/; done"
        );
    }

    /// <summary>Leaves only these programs on PATH.</summary>
    public Repo KeepOnly(params string[] programs)
    {
        Sh(
            $"mkdir -p ../only; for name in {string.Join(' ', programs)}; do ln -s \"$(command -v $name)\" ../only/; done"
        );
        Env["PATH"] = PathOf("../only");
        return this;
    }

    /// <summary>The projects that an edit affects. The edit is then taken back.</summary>
    public string[] AffectedBy(string file, string? before = null, string after = "")
    {
        var affected = (before is null ? Touch(file) : Replace(file, before, after)).Affected();
        Reset();
        return affected;
    }

    public Repo Sh(string script)
    {
        Exec("sh", "-ec", script).Exits(0);
        return this;
    }

    public string Git(params string[] arguments) => Exec("git", arguments).Exits(0).Out.Trim();

    public Repo Commit() => Sh("git add -A && git -c gc.auto=0 commit -q --allow-empty -m change");

    /// <summary>Throws away all that is not committed, but for ignored files.</summary>
    public Repo Reset() => Sh("git reset -q --hard && git clean -qfd");

    /// <summary>Moves on to a fresh clone at another path, with an empty cache, as on another machine.</summary>
    public Repo Elsewhere(string name)
    {
        Git("clone", "-q", Path.Join(Sandbox, "repo"), Path.Join(Sandbox, name));
        (Root, Env["PANDO_CACHE_DIR"]) = (Path.Join(Sandbox, name), Path.Join(Sandbox, $"{name}-cache"));
        return this;
    }

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // What CI and the test runner set must not reach the program.
        foreach (var name in start.Environment.Keys.Where(name => Inherited().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["PANDO"] = Here.Binary;
        foreach (var (name, value) in Env)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    public Outcome Exec(string program, params string[] arguments) => Outcome.Of(Start(program, arguments));

    public Outcome Pando(params string[] arguments) => Exec(Here.Binary, arguments);

    /// <summary><c>pando run</c>, which must pass.</summary>
    public Ran Run(params string[] arguments) => Run(0, arguments);

    public Ran Run(int exitCode, params string[] arguments) => Exported("run", exitCode, arguments);

    public Ran Check(int exitCode, params string[] arguments) => Exported("check", exitCode, arguments);

    /// <summary>Each result of <c>pando rules</c> that is no pass, as <c>status rule project file:line message</c>.</summary>
    public string[] Rules(int exitCode, params string[] flags) =>
        [
            .. Pando(["rules", "--json", .. flags]).Exits(exitCode).Json["results"]!
                .AsArray()
                .Where(result => (string)result!["status"]! != "ok")
                .Select(result =>
                    $"{result!["status"]} {result["rule"]} {result["project"]} {result["file"]}{(result["line"] is { } line ? $":{line}" : "")} {result["message"]}"
                ),
        ];

    /// <summary>The lines of the last check's manifest with one result, in order and without it.</summary>
    public string[] Manifest(string result) =>
        [
            .. File.ReadAllLines(PathOf(".pando/checks-v1.txt"))
                .Where(line => line.StartsWith(result + " ", StringComparison.Ordinal))
                .Select(line => line[5..])
                .Order(StringComparer.Ordinal),
        ];

    private Ran Exported(string command, int exitCode, string[] arguments)
    {
        var export = Path.Join(Sandbox, $"{Guid.NewGuid()}.json");
        var outcome = Pando([command, "--export", export, .. arguments]).Exits(exitCode);
        return new(outcome, JsonNode.Parse(File.ReadAllText(export))!);
    }

    public JsonNode[] Projects(params string[] flags) =>
        [.. Pando(["list", "--json", .. flags]).Exits(0).Json["projects"]!.AsArray()!];

    public string[] List(params string[] flags) => [.. Projects(flags).Select(project => (string)project["name"]!)];

    public string[] Affected(params string[] flags) => List(["--affected", .. flags]);

    /// <summary>Each edge, as <c>from > to</c>.</summary>
    public string[] Edges(params string[] flags) =>
        [
            .. Projects(flags)
                .SelectMany(project => project["dependencies"]!.AsArray().Select(to => $"{project["name"]} > {to}")),
        ];

    public void Dispose() => Directory.Delete(Sandbox, recursive: true);

    [GeneratedRegex(
        "^(CI$|TF_BUILD|NO_COLOR|FORCE_COLOR|GITHUB_|CI_MERGE|SYSTEM_PULL|PANDO_|AWS_|UV_|POETRY_|VIRTUAL_ENV|CONDA_|WORKSPACE_RUN|MSBUILD|VSTEST|DOTNET_HOST_PATH|DOTNET_ROOT_|npm_(package|lifecycle))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Inherited();
}
