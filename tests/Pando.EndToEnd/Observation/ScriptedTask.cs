namespace Pando.EndToEnd.Observation;

/// <summary>Sets up a task <c>p:t</c> that is cached by what it is seen to do, and asks what that was.</summary>
internal static class ScriptedTask
{
    private const string Includes = """
        #define _GNU_SOURCE
        #include <errno.h>
        #include <fcntl.h>
        #include <pthread.h>
        #include <signal.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        #include <sys/prctl.h>
        #include <sys/stat.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        #define CHECK(test) do { if (!(test)) { perror(#test); exit(1); } } while (0)

        """;

    /// <param name="script">What the task runs in the folder <c>p</c>. It ends at the first failure.</param>
    /// <param name="dataFiles">The names of files to make in the folder <c>data</c>, which is in no project.</param>
    public static Repo Create(string script, params string[] dataFiles)
    {
        var lines = $"set -e\n{script}".ReplaceLineEndings("\n  ");
        var repo = new Repo(Samples.Single($"cache: auto\ncommand: |\n  {lines}"), commit: false);
        foreach (var name in dataFiles)
            repo.Write($"data/{name}", $"{name}\n");
        return repo.Commit();
    }

    /// <summary>Puts a C program on PATH. It has the usual headers, and a macro <c>CHECK</c>.</summary>
    public static Repo CompileC(this Repo repo, string name, string source, params string[] flags)
    {
        repo.Write($"../bin/{name}.c", Includes + source);
        repo.Exec("gcc", [$"../bin/{name}.c", "-o", $"../bin/{name}", "-pthread", .. flags]).Exits(0);
        return repo;
    }

    /// <summary>Runs the task, which must miss, be observed and give no warning. Returns what it printed.</summary>
    public static string RunObserved(this Repo repo)
    {
        var ran = repo.Run("t");
        Assert.Empty(ran.Outcome.Warnings);
        Assert.Equal(["p:t"], ran.Misses);
        Assert.True((bool)ran["p:t"]["observed"]!);
        return ran.OutputOf("p:t");
    }

    /// <summary>The names of the files in <c>data</c> that the task was seen to read, in order.</summary>
    public static string[] ListDataRead(this Repo repo)
    {
        var tasks = repo.Pando("inputs", "t", "--json").Exits(0).Json["tasks"]!.AsArray();
        var paths = tasks.SelectMany(task => task!["undeclared"]!.AsArray()).Select(path => (string)path!);
        var inData = paths.Where(path => path.StartsWith("data/", StringComparison.Ordinal));
        return [.. inData.Select(path => path["data/".Length..]).Order(StringComparer.Ordinal)];
    }

    /// <summary>Runs the task twice, and checks that it is not stored, for this reason.</summary>
    public static void AssertNotStored(this Repo repo, string reason)
    {
        Assert.Contains(reason, repo.Run("t").ReasonOf("p:t"));
        Assert.Empty(repo.Run("t").Hits);
    }
}
