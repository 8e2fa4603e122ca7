using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Features.Coverage;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando coverage</c>: measures test coverage, or reads existing reports, and enforces thresholds.
/// </summary>
internal static class CoverageCommand
{
    private static readonly Option<string[]> Reports = new("--reports")
    {
        Description = "Read these reports, and run nothing: Cobertura, LCOV, Mix's cover data or Go's profiles.",
        HelpName = "GLOB",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    private static readonly Option<string?> Lcov = Flag.CreateSingle(
        "--lcov",
        "FILE",
        "Write the merged result as LCOV."
    );
    private static readonly Option<string?> Cobertura = Flag.CreateSingle(
        "--cobertura",
        "FILE",
        "Write the merged result as Cobertura."
    );

    public static CommandDefinition Define() =>
        new("coverage", "Run the tests with coverage, merge the reports, and enforce thresholds.", Run)
        {
            Flags = [Reports, Lcov, Cobertura, .. SelectionFlags.All, .. RunFlags.All],
            TakesTrailingArguments = true,
        };

    private static int Run(Session session)
    {
        var lcov = OutputFileFlag.Read(session.Flags, Lcov);
        var cobertura = OutputFileFlag.Read(session.Flags, Cobertura);
        var driver = RunDriver.CreateAndPrefetch(session);
        var reportPatterns = session.Flags.GetAll(Reports);
        var runsTests = reportPatterns.Length == 0;
        if (runsTests)
            new EarlyRestore(session).Run(criteria => FindPossibleTests(session.Filter.Select(criteria)));

        var collector = new CoverageCollector(session, AddTestedProjects(session.SelectProjects()));
        var summary = collector.Summary;
        var exitCode = 0;
        if (runsTests)
        {
            exitCode = collector.RunTests(driver);
            if (driver.IsDryRun || exitCode == RunResult.InterruptedExitCode)
                return exitCode;
        }
        else
        {
            RefuseRunFlags(session.Flags);
            collector.ReadReports(reportPatterns, except: [lcov?.File, cobertura?.File]);
            if (session.WantsJson)
                session.Screen.WriteJson(json => CoverageReport.WriteJson(json, summary.CreateRows()));
        }

        lcov?.WriteText(summary.Hits.ToLcov());
        cobertura?.WriteText(
            summary.Hits.ToCobertura(session.Checkout.Root.Folder, file => summary.FindOwner(file)!.Name)
        );

        var rows = summary.CreateRows();
        if (!session.WantsJson)
            CoverageReport.Show(session.Screen, rows, followsRun: runsTests);

        var missesThreshold = rows.Exists(row => row.Status == CoverageStatus.Error);
        return exitCode == 0 && missesThreshold ? 1 : exitCode;
    }

    /// <summary>Where tests are projects of their own, selecting one also selects the projects that it tests.</summary>
    private static List<Project> AddTestedProjects(List<Project> selected)
    {
        var testProjects = selected.Where(project => project.Discovered.IsTestProject);
        return [.. selected.Union(testProjects.SelectMany(project => project.Dependencies))];
    }

    /// <summary>Before a restore, any dependent of a measured project may turn out to hold its tests.</summary>
    private static IEnumerable<TaskReference> FindPossibleTests(List<Project> selected)
    {
        var measured = AddTestedProjects(selected);
        var candidates = measured.Union(measured.SelectMany(project => project.Dependents));
        return candidates.Select(project => new TaskReference(project, "test"));
    }

    private static void RefuseRunFlags(ParseResult flags)
    {
        Option[] needRun = [RunFlags.DryRun, RunFlags.Export, RunFlags.Summary, RunFlags.Trace];
        var given = needRun.FirstOrDefault(flag => flags.GetResult(flag) is { Implicit: false });
        if (given is not null)
            throw new UsageException($"--reports runs nothing, so {given.Name} has nothing to do. Leave one out.");
    }
}
