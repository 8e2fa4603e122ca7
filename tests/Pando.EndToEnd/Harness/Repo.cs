using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.EndToEnd.Harness;

/// <summary>
/// A git repository in a temporary folder, with a cache of its own. Its files are given inline, each after a line
/// <c>-- path --</c>.
/// </summary>
internal sealed partial class Repo : IDisposable
{
    private readonly ConcurrentBag<Process> _started = [];

    /// <param name="files">The files, each after a line <c>-- path --</c>.</param>
    /// <param name="commit">Whether to commit them.</param>
    /// <param name="git">Whether it is a repository at all.</param>
    /// <param name="parent">Where to put the sandbox, if not in the temporary folder.</param>
    public Repo(string files = "", bool commit = true, bool git = true, string? parent = null)
    {
        // The temporary folder lies behind a link on macOS, and may have a short name on Windows.
        var sandboxName = $"pando-test-{Path.GetRandomFileName()[..8]}";
        Sandbox = Directory
            .CreateDirectory(Path.Join(parent ?? Disk.GetRealPath(Path.GetTempPath()), sandboxName))
            .FullName;
        Root = Directory.CreateDirectory(Path.Join(Sandbox, "repo")).FullName;
        string?[] programFolders =
        [
            Path.Join(Sandbox, "bin"),
            Path.GetDirectoryName(Artifacts.Child),
            Path.Join(Artifacts.Packages, ".bin"),
            Environment.GetEnvironmentVariable("PATH"),
        ];
        Env = new(Command.VariableNameComparer)
        {
            ["PANDO_CACHE_DIR"] = Cache,
            ["XDG_CONFIG_HOME"] = Path.Join(Sandbox, "config"),
            ["SANDBOX"] = Sandbox,
            ["PATH"] = string.Join(Path.PathSeparator, programFolders),
            ["GIT_CONFIG_GLOBAL"] = "/dev/null",
            ["GIT_CONFIG_NOSYSTEM"] = "1",
            ["GIT_AUTHOR_NAME"] = "test",
            ["GIT_COMMITTER_NAME"] = "test",
            ["GIT_AUTHOR_EMAIL"] = "test@example.invalid",
            ["GIT_COMMITTER_EMAIL"] = "test@example.invalid",
        };
        if (Wine.IsRunning)
            Env["NODE_OPTIONS"] = Wine.NodeOptions;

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
    public static Repo Shop()
    {
        var shop = Path.Join(Repository.Root, "examples", "shop");
        var repo = new Repo(commit: false);
        foreach (var file in repo.Git("-C", shop, "ls-files", "-co", "--exclude-standard").Split('\n'))
            repo.Write(file, File.ReadAllText(Path.Join(shop, file)));
        return repo.Commit();
    }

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

    /// <summary>Puts pnpm on PATH, with its files in the sandbox. Under Wine, npm has written no shim for it.</summary>
    public Repo InstallPnpm()
    {
        Env["npm_config_store_dir"] = PathOf("../pnpm-store");
        Env["npm_config_update_notifier"] = "false";
        var script = Path.Join(Artifacts.Packages, "pnpm", "bin", "pnpm.cjs");
        return Wine.IsRunning ? Write("../bin/pnpm.cmd", $"@node \"{script}\" %*\r\n") : this;
    }

    /// <summary>Puts uv, Poetry or Ruff on PATH. They keep their files in the sandbox, and uv stays offline.</summary>
    public Repo InstallPythonTools(params string[] programs)
    {
        Env["UV_OFFLINE"] = "1";
        Env["XDG_CACHE_HOME"] = PathOf("../caches");
        Env["XDG_DATA_HOME"] = PathOf("../data");

        var folder = Directory.CreateDirectory(PathOf("../bin")).FullName;
        foreach (var program in programs)
            File.CreateSymbolicLink(Path.Join(folder, program), Path.Join(Artifacts.PythonTools, program));
        return this;
    }

    /// <summary>Leaves only these programs on PATH.</summary>
    public Repo KeepOnly(params string[] programs)
    {
        var names = string.Join(' ', programs);
        Sh($"mkdir -p ../only; for name in {names}; do ln -s \"$(command -v $name)\" ../only/; done");
        Env["PATH"] = PathOf("../only");
        return this;
    }

    /// <summary>The projects that an edit affects. The edit is then taken back.</summary>
    public string[] AffectedBy(string file, string? before = null, string after = "")
    {
        if (before is null)
            Touch(file);
        else
            Replace(file, before, after);

        var affected = Affected();
        Reset();
        return affected;
    }

    public Repo Sh(string script)
    {
        Exec("sh", "-ec", script).Exits(0);
        return this;
    }

    public string Git(params string[] arguments) => Exec("git", arguments).Exits(0).Out.Trim();

    public Repo Commit()
    {
        Git("add", "-A");
        Git("-c", "gc.auto=0", "-c", "maintenance.auto=false", "commit", "-q", "--allow-empty", "-m", "change");
        return this;
    }

    /// <summary>Throws away all that is not committed, but for ignored files.</summary>
    public Repo Reset()
    {
        Git("reset", "-q", "--hard");
        Git("clean", "-qfd");
        return this;
    }

    /// <summary>Removes a file, or a folder with everything in it.</summary>
    public Repo Delete(string path)
    {
        FileChanges.DeleteAll(PathOf(path));
        return this;
    }

    /// <summary>Moves on to a fresh clone at another path, with an empty cache, as on another machine.</summary>
    /// <param name="name">The clone's folder in the sandbox.</param>
    /// <param name="crlf">Whether it has <c>core.autocrlf</c>, as Git for Windows does by default.</param>
    public Repo CloneTo(string name, bool crlf = false)
    {
        var origin = Path.Join(Sandbox, "repo");
        var clone = Path.Join(Sandbox, name);

        // Under Wine, git lacks the sh that it needs to clone.
        if (Wine.IsRunning)
            Wine.CopyRepositoryWithoutFiles(origin, clone);
        else
            Git("clone", "-q", "--no-checkout", origin, clone);

        Root = clone;
        if (crlf)
            Git("config", "core.autocrlf", "true");
        Git("reset", "-q", "--hard");
        Env["PANDO_CACHE_DIR"] = Path.Join(Sandbox, $"{name}-cache");
        return this;
    }

    /// <summary>
    /// Starts a program. If it still runs when the repository is disposed, it is killed. On Windows it has a console of
    /// its own, so that it can be sent Ctrl-C.
    /// </summary>
    public Process Start(string program, params string[] arguments)
    {
        var process = StartProcess(program, arguments, hasOwnConsole: true);
        _started.Add(process);
        return process;
    }

    public Outcome Exec(string program, params string[] arguments)
    {
        using var process = StartProcess(program, arguments);
        return process.WaitForOutcome();
    }

    public Outcome Pando(params string[] arguments) => Exec(Artifacts.Binary, arguments);

    /// <summary><c>pando run</c>, which must pass.</summary>
    public RunExport Run(params string[] arguments) => Run(0, arguments);

    public RunExport Run(int exitCode, params string[] arguments) => RunWithExport("run", exitCode, arguments);

    public RunExport Check(int exitCode, params string[] arguments) => RunWithExport("check", exitCode, arguments);

    /// <summary>
    /// Each result of <c>pando rules</c> that is no pass, as <c>status rule project file:line message</c>.
    /// </summary>
    public string[] Rules(int exitCode, params string[] flags) =>
        RuleResults.DescribeProblems(Pando(["rules", "--json", .. flags]).Exits(exitCode).Json);

    /// <summary>The lines of the last check's manifest with one result, in order and without it.</summary>
    public string[] Manifest(string result) =>
        [
            .. File.ReadAllLines(PathOf(".pando/checks-v1.txt"))
                .Where(line => line.StartsWith(result + " ", StringComparison.Ordinal))
                .Select(line => line[5..])
                .Order(StringComparer.Ordinal),
        ];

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

    public void Dispose()
    {
        foreach (var process in _started)
        {
            process.Stop();
            process.Dispose();
        }

        // Wine cannot remove a link, and its whole Windows is removed after the run.
        if (!Wine.IsRunning)
            FileChanges.DeleteAll(Sandbox);
    }

    private Process StartProcess(string program, string[] arguments, bool hasOwnConsole = false)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            CreateNoWindow = hasOwnConsole,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
            WorkingDirectory = Root,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // What CI and the test runner set must not reach the program.
        foreach (var name in start.Environment.Keys.Where(name => Inherited().IsMatch(name)).ToList())
            start.Environment.Remove(name);
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["PANDO"] = Artifacts.Binary;
        foreach (var (name, value) in Env)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }

    private RunExport RunWithExport(string command, int exitCode, string[] arguments)
    {
        var export = Path.Join(Sandbox, $"{Guid.NewGuid()}.json");
        var outcome = Pando([command, "--export", export, .. arguments]).Exits(exitCode);
        return new(outcome, JsonNode.Parse(File.ReadAllText(export))!);
    }

    [GeneratedRegex(
        "^(CI$|TF_BUILD|NO_COLOR|FORCE_COLOR|GITHUB_|CI_MERGE|SYSTEM_PULL|PANDO_|AWS_|UV_|POETRY_|VIRTUAL_ENV|CONDA_"
            + "|WORKSPACE_RUN|MSBUILD|VSTEST|DOTNET_HOST_PATH|DOTNET_ROOT_|npm_(package|lifecycle))",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Inherited();
}
