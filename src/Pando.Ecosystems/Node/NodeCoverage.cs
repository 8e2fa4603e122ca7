using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Works out how to make a package's <c>test</c> script report coverage. Jest and Vitest transform the code that they
/// load, so they must measure it themselves. Under any other test runner, Node measures it.
/// </summary>
/// <param name="scripts">The package's scripts, by name.</param>
internal sealed class NodeCoverage(Dictionary<string, string> scripts)
{
    private const string TestScript = "test";

    /// <summary>
    /// Chooses the arguments or environment variables that make the tests write coverage to a folder. If Jest or Vitest
    /// runs but cannot be given its options, the result has only advice for the user.
    /// </summary>
    public CoverageSetup CreateSetup(TaskAction test, string reportFolder)
    {
        if (CreateRunnerArguments(reportFolder) is { } arguments)
            return new CoverageSetup(test) { Arguments = arguments };

        if (FindRunnerInAnyCommand() is { } runner)
        {
            var advice =
                $"pando cannot give {runner} its options through this script. Add a script 'coverage' that writes LCOV";
            return new CoverageSetup(test) { MissingToolAdvice = advice };
        }

        return new CoverageSetup(test) { Variables = [new("NODE_V8_COVERAGE", reportFolder)] };
    }

    private static string? FindRunner(List<string> command) =>
        command.Select(Path.GetFileNameWithoutExtension).FirstOrDefault(program => program is "jest" or "vitest");

    private static bool IsReportFolderOption(string word) =>
        word.StartsWith("--coverageDirectory", StringComparison.Ordinal)
        || word.StartsWith("--coverage.reportsDirectory", StringComparison.Ordinal);

    /// <summary>npm passes arguments on to a script only after a <c>--</c> of its own.</summary>
    private static bool NeedsSeparator(List<string> command) => command is ["npm", ..] && !command.Contains("--");

    /// <summary>
    /// Returns the arguments that make Jest or Vitest write LCOV to a folder. Returns null if they would reach neither,
    /// or if the script already chooses a folder for its reports.
    /// </summary>
    private List<string>? CreateRunnerArguments(string reportFolder)
    {
        // Arguments reach only the last command of a script, which may in turn run another script.
        var scriptChain = Graphs.FindReachable([TestScript], name => FindCalledScript(GetLastCommand(name)));
        var commandChain = scriptChain.ConvertAll(GetLastCommand);
        var finalCommand = commandChain[^1];
        if (finalCommand.Exists(IsReportFolderOption))
            return null;

        var separators = Enumerable.Repeat("--", commandChain.Count(NeedsSeparator));
        return FindRunner(finalCommand) switch
        {
            "vitest" =>
            [
                .. separators,
                "--coverage.enabled",
                "--coverage.allowExternal",
                "--coverage.reporter=lcovonly",
                $"--coverage.reportsDirectory={reportFolder}",
            ],
            "jest" =>
            [
                .. separators,
                "--coverage",
                "--coverageReporters=lcovonly",
                $"--coverageDirectory={reportFolder}",
            ],
            _ => null,
        };
    }

    private string? FindRunnerInAnyCommand()
    {
        var reachableScripts = Graphs.FindReachable([TestScript], name =>
            GetCommands(name).SelectMany(FindCalledScript)
        );
        return reachableScripts.SelectMany(GetCommands).Select(FindRunner).FirstOrDefault(runner => runner is not null);
    }

    private List<List<string>> GetCommands(string scriptName) =>
        Shell.SplitCommands(scripts.GetValueOrDefault(scriptName, ""));

    private List<string> GetLastCommand(string scriptName) => GetCommands(scriptName).LastOrDefault([]);

    /// <summary>Returns the one script that a command such as <c>npm run unit</c> starts, or nothing.</summary>
    private IEnumerable<string> FindCalledScript(List<string> command) =>
        command is ["npm" or "pnpm" or "yarn", ..] ? command.Where(scripts.ContainsKey).Take(1) : [];
}
