using Pando.Model.Actions;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Starts the embedded script <c>driver.exs</c>, which runs Mix with settings that its command line does not take. The
/// script's first argument is <c>release</c>, <c>cover</c> or <c>lcov</c>.
/// </summary>
internal static class MixDriver
{
    private const string ScriptName = "driver.exs";

    /// <summary>Writes the script to a folder, and returns the start of a command that runs it.</summary>
    public static string[] WriteScript(string folder)
    {
        var script = Path.Join(folder, ScriptName);
        File.WriteAllBytes(script, new EmbeddedFiles(typeof(MixDriver)).ReadBytes(ScriptName));
        return ["elixir", script];
    }

    /// <summary>
    /// Runs the tests through the script, so that path dependencies are measured too. The script and its results go in
    /// the folder.
    /// </summary>
    public static CoverageSetup SetUpCoverage(MixTasks tasks, string folder)
    {
        int RunThroughDriver(Command command, ActionContext context)
        {
            // The script takes the place of the first three words, "mix test --cover".
            var arguments = command.Argv.Skip(3);
            return context.RunCommand(command with { Argv = [.. WriteScript(folder), "cover", folder, .. arguments] });
        }

        return new CoverageSetup(tasks.CreateAction("test", ["--cover"], RunThroughDriver));
    }

    /// <summary>Converts what <c>mix test --export-coverage</c> wrote to LCOV.</summary>
    /// <exception cref="UsageException">The file is something else.</exception>
    public static string ConvertToLcov(string file)
    {
        using var temporary = TemporaryFolder.Create();
        var command = new Command([.. WriteScript(temporary.Path), "lcov", file], Path.GetDirectoryName(file)!);

        var result = command.Capture();
        if (result.ExitCode != 0)
            throw new UsageException($"{file} is not cover data as Mix exports it.");

        return result.Text;
    }
}
