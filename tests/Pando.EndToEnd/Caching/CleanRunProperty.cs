using CsCheck;

namespace Pando.EndToEnd.Caching;

/// <summary>
/// On random graphs, after random changes and kills, a cached run leaves what a clean run leaves, and
/// <c>--affected</c> holds every project whose clean outputs changed. The clean run is made by sh alone.
/// </summary>
public class CleanRunProperty
{
    /// <summary>
    /// Its outputs show the name, content and executable bit of each source, a shared file, an environment variable,
    /// and each dependency's result.
    /// </summary>
    private const string Build = """
        mkdir -p dist
        for file in $(find src -type f | sort); do
          cp "$file" "dist/$(basename "$file").copy"
          echo "$file $(test -x "$file" && echo runs) $(cat "$file")"
        done > dist/all
        for other in $(cat needs); do cat "../$other/dist/all" 2>/dev/null || cat "../$other"/src/*; done | cksum >> dist/all
        if [ -e shares ]; then cat ../../shared.txt >> dist/all; fi
        echo "${FLAVOUR-unset}" > dist/flavour
        """;

    public static TheoryData<uint> Seeds => [.. Enumerable.Range(1, 4 * TestEffort.Factor).Select(seed => (uint)seed)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_cached_run_equals_a_clean_one(uint seed)
    {
        var random = new PCG(7, seed);
        int Below(int limit) => (int)random.Next((uint)limit);
        using var repo = new Repo($"-- build.sh --\n{Build}\n-- shared.txt --\n0");
        var names = Enumerable.Range(0, 3 + Below(5)).Select(number => $"p{number}").ToList();
        var built = names.Where(name => name == names[^1] || Below(4) > 0).ToList();
        var config =
            "sharedInputs: [build.sh]\ntasks: {build: {command: sh ../../build.sh, dependsOn: [^build], "
            + "outputs: [dist/**], envInputs: [FLAVOUR]}}\nprojects:\n";
        foreach (var (index, name) in names.Index())
        {
            var needs = names.Take(index).Where(_ => Below(3) == 0).ToList();
            var shares = Below(3) == 0;
            repo.Write($"all/{name}/needs", string.Join(' ', needs))
                .Write($"all/{name}/src/keep", name)
                .Write($"all/{name}/{(shares ? "shares" : "alone")}", "");
            config +=
                $"  {name}: {{path: all/{name}, dependsOn: [{string.Join(',', needs)}], inputs: "
                + $"[{(shares ? "//shared.txt" : "")}], tasks: {{build: {built.Contains(name)}}}}}\n";
        }

        repo.Write("pando.yaml", config).Commit().Sh("git branch other");
        var history = new List<string>();
        for (var step = 0; step < 30; step++)
        {
            string File() => $"all/{names[Below(names.Count)]}/src/f{Below(3)}";
            var file = File();
            var another = File();
            var value = Below(3);
            if (Below(8) == 0)
                repo.Env["FLAVOUR"] = new[] { null, "", "mint" }[value];
            history.Add(
                Below(13) switch
                {
                    0 or 1 or 2 => $"echo {value} > {file}",
                    3 => $"echo {value} > {file}; touch -d 2001-01-01 {file}",
                    4 => $"[ ! -e {file} -o {file} = {another} ] || mv {file} {another}",
                    5 => $"rm -f {file}",
                    6 => $"touch {file}; chmod {(value == 0 ? 644 : 755)} {file}",
                    7 => $"echo {value} > shared.txt",
                    8 => "git reset -q --hard; git clean -qfd",
                    9 => "git add -A; git commit -q --allow-empty -m step; "
                        + $"git checkout -q {(value == 0 ? "main" : "other")}",
                    10 => $"rm -rf all/{built[Below(built.Count)]}/dist",
                    11 => $"cd all/{built[Below(built.Count)]}; mkdir -p dist; "
                        + $"echo junk > dist/{(value == 0 ? "all" : "stale")}",
                    _ => $"echo {value} > {file}; timeout -s KILL 0.0{Below(6)}{1 + Below(9)} $PANDO run build "
                        + ">/dev/null || true",
                }
            );
            repo.Sh(history[^1]).Run("build");

            var clean = CleanOutputs(repo, built, "cp -a all shared.txt build.sh ../clean");
            var story = $"seed {seed}, after:\n{string.Join('\n', history)}";
            Assert.True(
                clean.SequenceEqual(Outputs(repo, built, ".")),
                $"the outputs differ from a clean run's; {story}"
            );
            var changed = built
                .Zip(clean, CleanOutputs(repo, built, "git archive HEAD | tar -x -C ../clean"))
                .Where(project => project.Second != project.Third)
                .Select(project => project.First);
            Assert.True(
                !changed.Except(repo.Affected("--base", "HEAD")).Any(),
                $"--affected lacks a project whose outputs changed; {story}"
            );
        }

        Assert.Equal(built.Count, repo.Run("build").Hits.Length);
    }

    private static string[] CleanOutputs(Repo repo, List<string> built, string fill)
    {
        repo.Sh(
            $"rm -rf ../clean; mkdir ../clean; {fill}; cd ../clean; rm -rf all/*/dist; "
                + $"for name in {string.Join(' ', built)}; do (cd all/$name; sh ../../build.sh); done"
        );
        return Outputs(repo, built, "../clean");
    }

    private static string[] Outputs(Repo repo, List<string> built, string root) =>
        [.. built.Select(name => DescribeFolder(repo.PathOf($"{root}/all/{name}/dist")))];

    private static string DescribeFolder(string folder) =>
        string.Concat(Directory.GetFiles(folder).Order().Select(DescribeFile));

    private static string DescribeFile(string file)
    {
        var isExecutable = !OperatingSystem.IsWindows() && File.GetUnixFileMode(file).HasFlag(UnixFileMode.UserExecute);
        return $"{Path.GetFileName(file)} {isExecutable} {File.ReadAllText(file)}\n";
    }
}
