using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Observation;

/// <summary>
/// A repository whose project, p, has a task, t, that runs a script. A file that a command names is in its key, so only
/// a script can use files that pando must observe to know of.
/// </summary>
internal static class ShellTask
{
    public const string Id = "p:t";
    public const string Auto = "cache: auto";
    public const string Declared = "cache: true";

    /// <summary>Git tracks <c>shared</c> and <c>p/in</c>, and ignores <c>dist/</c> and <c>*.local</c>.</summary>
    /// <param name="script">What the task does, in its project's folder.</param>
    /// <param name="keys">The task's settings, one to a line.</param>
    /// <param name="files">More files to commit.</param>
    public static Repo Create(string script, string keys = Auto, string files = "")
    {
        var repo = new Repo(Samples.Single($"command: sh t.sh\n{keys}") + files, commit: false);
        repo.Write(".gitignore", "dist/\nnode_modules\n*.local\n");
        repo.Write("p/t.sh", $"set -e\n{script}\n").Write("p/in", "one").Write("shared", "one");

        // The sandbox lies in the system's temporary folder, where nothing would count as an input.
        repo.Env["TMPDIR"] = Directory.CreateDirectory(repo.PathOf("../tmp")).FullName;
        repo.Env["HOME"] = repo.Sandbox;
        repo.Env["XDG_CACHE_HOME"] = null;
        return repo.Commit();
    }

    /// <summary>Adds a setting to t, which is the last thing in the config.</summary>
    public static Repo AddKey(this Repo repo, string key) =>
        repo.Write("pando.yaml", $"{repo.Read("pando.yaml").TrimEnd()}\n    {key}\n");

    public static RunExport Hits(this Repo repo, params string[] flags) => repo.RunExpecting("local", flags);

    public static RunExport Misses(this Repo repo, params string[] flags) => repo.RunExpecting("miss", flags);

    public static RunExport HitsRemotely(this Repo repo) => repo.RunExpecting("remote", []);

    /// <summary>The task runs and is stored, so that it then hits. Returns what it printed.</summary>
    public static string MissesOnce(this Repo repo, params string[] flags)
    {
        var output = repo.Misses(flags).OutputOf(Id);
        Assert.Equal(output, repo.Hits(flags).OutputOf(Id));
        return output.Trim();
    }

    public static string Why(this Repo repo) => repo.Pando("why", Id).Exits(0).Out;

    public static JsonNode WhyAsJson(this Repo repo) => repo.Pando("why", Id, "--json").Exits(0).Json["tasks"]![0]!;

    private static RunExport RunExpecting(this Repo repo, string status, string[] flags)
    {
        var run = repo.Run(["t", .. flags]);
        var actual = (string?)run[Id]["cache"];
        Assert.True(actual == status, $"the cache says {actual}, not {status}\n{run.Outcome.Out}\n{run.Outcome.Err}");
        return run;
    }
}
