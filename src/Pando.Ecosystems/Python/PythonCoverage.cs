using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Python;

/// <summary>Runs a project's tests under coverage.py, and has it write an XML report.</summary>
/// <param name="environment">Runs the commands.</param>
/// <param name="tests">Says how the tests are run.</param>
/// <param name="folder">The full path of the folder for the data and the report.</param>
internal sealed class PythonCoverage(PythonEnvironment environment, PythonTestSuite tests, string folder)
{
    private string[] Tools => ["coverage", "pytest-cov", .. tests.Tools];

    private string DataFile => Path.Join(folder, "data");

    /// <param name="test">The usual test action, which runs if coverage.py is not in use.</param>
    public CoverageSetup SetUp(TaskAction test)
    {
        if (!environment.Uses("coverage") && !environment.Uses("pytest-cov"))
        {
            return new CoverageSetup(test)
            {
                MissingToolAdvice = "Require coverage, or give the manifest a [tool.coverage] table",
            };
        }

        // The action makes a command of these words, the task's arguments and the variables, and hands it to
        // RunAndReport in place of starting it.
        string[] GetTestArgv() => GetCoverageArgv(["run", "-m", .. tests.Command]);
        var action = new ToolAction(environment.Toolchain, GetTestArgv)
        {
            GetVariables = call =>
                environment.GetVariables(call).Append(new EnvironmentVariable("COVERAGE_FILE", DataFile)),
            RunInProcess = RunAndReport,
        };
        return new CoverageSetup(action);
    }

    /// <summary>Calls coverage.py, as in <c>poetry run python -m coverage run -m pytest</c>.</summary>
    private string[] GetCoverageArgv(params string[] arguments) =>
        environment.PrependManager(Tools, environment.PrependPython(["coverage", .. arguments]));

    /// <summary>Runs the tests and, if they pass, writes the report in the same folder and environment.</summary>
    private int RunAndReport(Command testCommand, ActionContext context)
    {
        var installAndTest = environment.GetSteps(Tools, testCommand);
        var result = context.Execute(new CommandWork(installAndTest));
        if (!result.Passed)
            return result.ExitCode;

        // Where the project measures in parallel, each process has left a file of its own. A failure to combine them is
        // ignored, since the report then finds no data, and fails.
        if (!File.Exists(DataFile))
            context.CaptureCommand(testCommand with { Argv = GetCoverageArgv("combine") });

        var report = Path.Join(folder, "coverage.xml");
        var reportArgv = GetCoverageArgv("xml", "--quiet", "--ignore-errors", "--fail-under=0", "-o", report);
        return context.RunCommand(testCommand with { Argv = reportArgv });
    }
}
