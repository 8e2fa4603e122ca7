namespace Pando.EndToEnd.Observation;

/// <summary>
/// Tasks use random paths that nothing declares. After each random edit, a cached run prints and leaves what a clean
/// run does, and a second run hits. The clean run is made by sh alone.
/// </summary>
public class ObservedCleanRunProperty
{
    private const int Steps = 20;

    private const string Describe = """
        find . -name .git -prune -o -name .pando -prune -o -printf '%p %y %m %l\n' | sort
        find . -name .git -prune -o -name .pando -prune -o -type f -exec cksum {} + | sort -k3
        """;

    private static readonly string[] Projects = ["p", "q", "r"];

    public static TheoryData<uint> Seeds => [.. Enumerable.Range(1, 3 * TestEffort.Factor).Select(seed => (uint)seed)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_cached_run_equals_a_clean_one(uint seed)
    {
        var scripts = new RandomScripts(seed, Projects);
        using var repo = CreateRepo(scripts);
        var story = $"seed {seed}\n{repo.Exec("sh", "-c", "tail -n 99 pando.yaml */t.sh").Out}\nafter:";
        for (var step = 0; step < Steps; step++)
        {
            var edit = scripts.CreateEdit();
            story += $"\n{edit}";
            repo.Sh(edit);
            var clean = RunClean(repo);

            var run = repo.Run("t");
            AssertSame(clean, DescribeRun(repo, run), story);

            var again = repo.Run("t");
            Assert.True(again.Misses.Length == 0, $"{string.Join(' ', again.Misses)} missed again; {story}");
            AssertSame(clean, DescribeRun(repo, again), story);
        }
    }

    private static Repo CreateRepo(RandomScripts scripts)
    {
        var repo = new Repo(commit: false).Write(".gitignore", "*.local\n").Write("src/a", "0").Write("src/b", "1");
        var config = "tasks: {t: {command: sh t.sh, dependsOn: [^t]}}\nprojects:\n";
        foreach (var (index, name) in Projects.Index())
        {
            var dependencies = Projects.Take(index).Where(_ => scripts.Below(2) == 0).ToArray();
            var keys = scripts.Below(2) == 0 ? "cache: auto" : "outputs: [made.local]";
            config += $"  {name}: {{path: {name}, dependsOn: [{string.Join(',', dependencies)}], ";
            config += $"tasks: {{t: {{{keys}}}}}}}\n";
            repo.Write($"{name}/t.sh", scripts.CreateTask(name, dependencies)).Write($"{name}/src/a", "1");
        }

        return repo.Write("pando.yaml", config).Commit();
    }

    private static string[] RunClean(Repo repo)
    {
        var script = $"""
            rm -rf ../clean; mkdir ../clean
            tar -c --exclude .git --exclude .pando --exclude 'made*' . | tar -xp -C ../clean
            cd ../clean
            for name in {string.Join(' ', Projects)}; do (cd $name; sh t.sh); done
            {Describe}
            """;
        return repo.Exec("sh", "-ec", script).Exits(0).Lines;
    }

    private static string[] DescribeRun(Repo repo, RunExport run)
    {
        var printed = Projects.Select(name => run.OutputOf($"{name}:t").TrimEnd('\n')).Where(line => line != "");
        return [.. printed, .. repo.Exec("sh", "-ec", Describe).Exits(0).Lines];
    }

    private static void AssertSame(string[] clean, string[] cached, string story)
    {
        var missing = string.Join('\n', clean.Except(cached));
        var extra = string.Join('\n', cached.Except(clean));
        Assert.True(clean.SequenceEqual(cached), $"only when clean:\n{missing}\nonly when cached:\n{extra}\n{story}");
    }
}
