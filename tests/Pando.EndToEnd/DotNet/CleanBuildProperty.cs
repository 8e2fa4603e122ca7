using System.Security.Cryptography;
using CsCheck;

namespace Pando.EndToEnd.DotNet;

/// <summary>
/// On generated solutions, after random changes, a cached run leaves what <c>dotnet build</c> and <c>dotnet test</c>
/// leave in a clean clone, and ends as they do. <c>--affected</c> holds every project whose clean outputs changed.
/// </summary>
public class CleanBuildProperty
{
    private const int Steps = 4;

    public static TheoryData<uint> Seeds => [.. Enumerable.Range(1, 2 * TestEffort.Factor).Select(seed => (uint)seed)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_cached_run_equals_dotnets_in_a_clean_clone(uint seed)
    {
        var solution = new GeneratedSolution(new PCG(11, seed));
        using var repo = solution.Create();
        var history = new List<string>();
        var earlier = default(SortedDictionary<string, string>);
        for (var step = 0; step < Steps; step++)
        {
            if (step > 0)
                history.Add(solution.Change(repo));
            var story = $"seed {seed}, after:\n{string.Join('\n', history)}";

            var outcome = repo.Commit().Pando("run", "build", "test", "--solution", "All.slnx");
            repo.Sh("rm -rf ../clean; git clone -q . ../clean; cd ../clean; dotnet build All.slnx");
            var tested = repo.Exec("sh", "-c", "cd ../clean; dotnet test All.slnx --no-build");
            Assert.True(
                outcome.ExitCode == tested.ExitCode,
                $"pando ended with {outcome.ExitCode}; {story}\n{outcome.Out}\n{outcome.Err}\n{tested.Out}"
            );
            Assert.Contains(
                tested.ExitCode == 0 ? "outcome=\"Passed\"" : "outcome=\"Failed\"",
                repo.Read(GeneratedSolution.Report)
            );

            // A folder of a configuration that is no longer built stays behind, as it does under dotnet.
            var clean = Outputs(repo.PathOf("../clean"));
            var folders = clean.Keys.Select(Path.GetDirectoryName).ToHashSet();
            var cached = Outputs(repo.Root).Where(file => folders.Contains(Path.GetDirectoryName(file.Key))).ToList();
            var wrong = clean.Except(cached).Concat(cached.Except(clean)).Select(file => file.Key).Distinct();
            Assert.True(
                clean.SequenceEqual(cached),
                $"these differ from a clean build's: {string.Join(' ', wrong)}; {story}"
            );

            if (earlier is not null)
            {
                var changed = clean.Except(earlier).Select(file => file.Key.Split('/')[1]).Distinct();
                var missed = changed.Except(repo.Affected("--base", "HEAD~1", "--solution", "All.slnx")).ToList();
                Assert.True(missed.Count == 0, $"--affected lacks {string.Join(' ', missed)}; {story}");
            }

            earlier = clean;
        }

        var again = repo.Run(solution.HasBadValue ? 1 : 0, "build", "test", "--solution", "All.slnx");
        Assert.Equal(solution.HasBadValue ? ["Tests:test"] : [], again.Misses);
    }

    /// <summary>The hash of each file under <c>src/PROJECT/bin</c> and <c>dist/PROJECT</c>.</summary>
    private static SortedDictionary<string, string> Outputs(string root)
    {
        var outputs = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var file in Directory.EnumerateFiles(root, "*", SearchOption.AllDirectories))
        {
            var path = Path.GetRelativePath(root, file);

            // The test SDK writes the checkout's path into this file.
            if (
                path.Split('/') is ["src", _, "bin", ..] or ["dist", ..]
                && !path.Contains("SourceRootsMapping", StringComparison.Ordinal)
            )
            {
                outputs[path] = Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)));
            }
        }

        return outputs;
    }
}
