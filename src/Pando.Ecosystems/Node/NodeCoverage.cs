using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node;

/// <summary>Jest and Vitest rewrite the code that they load, so they must measure it themselves. Under anything else, Node does.</summary>
internal static class NodeCoverage
{
    public static CoverageSetup Measuring(TaskAction test, Dictionary<string, string> scripts, string folder)
    {
        List<List<string>> Commands(string name) => Shell.Commands(scripts.GetValueOrDefault(name, ""));
        static string? Runner(List<string> words) =>
            words.Select(Path.GetFileNameWithoutExtension).FirstOrDefault(word => word is "jest" or "vitest");
        IEnumerable<string> Called(List<string> words) =>
            words is ["npm" or "pnpm" or "yarn", ..] ? words.Where(scripts.ContainsKey).Take(1) : [];

        // Arguments reach only the last command of a script, and npm wants them after a -- of its own.
        var chain = Graphs
            .Reachable(["test"], name => Commands(name).TakeLast(1).SelectMany(Called))
            .ConvertAll(name => Commands(name).LastOrDefault([]));
        var dashes = chain.Where(words => words is ["npm", ..] && !words.Contains("--")).Select(_ => "--");
        var isSetAlready = chain[^1]
            .Exists(word =>
                word.StartsWith("--coverageDirectory", StringComparison.Ordinal)
                || word.StartsWith("--coverage.reportsDirectory", StringComparison.Ordinal)
            );
        return (isSetAlready ? null : Runner(chain[^1])) switch
        {
            "vitest" => new(test)
            {
                Arguments =
                [
                    .. dashes,
                    "--coverage.enabled",
                    "--coverage.allowExternal",
                    "--coverage.reporter=lcovonly",
                    $"--coverage.reportsDirectory={folder}",
                ],
            },
            "jest" => new(test)
            {
                Arguments = [.. dashes, "--coverage", "--coverageReporters=lcovonly", $"--coverageDirectory={folder}"],
            },
            _ when Graphs
                    .Reachable(["test"], name => Commands(name).SelectMany(Called))
                    .SelectMany(Commands)
                    .Select(Runner)
                    .FirstOrDefault(name => name is not null)
                    is { } runner => new(test)
            {
                Lack =
                    $"pando cannot give {runner} its options through this script. Add a script 'coverage' that writes LCOV",
            },
            _ => new(test) { Variables = [("NODE_V8_COVERAGE", folder)] },
        };
    }
}
