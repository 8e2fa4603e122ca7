using System.CommandLine;
using System.Text;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Engine.Workspaces;
using Pando.Features.Inputs;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Reporting;

namespace Pando.Cli.Commands;

/// <summary><c>pando inputs</c>: lists, records or refuses the files that tasks read without declaring them.</summary>
internal static class InputsCommand
{
    private static readonly Option<bool> Write = Flag.CreateSwitch("--write", $"Add them to {RecordedInputs.File}.");
    private static readonly Option<bool> Check = Flag.CreateSwitch("--check", "Exit with 1 if there are any.");

    public static CommandDefinition Define() =>
        new("inputs", "List the files that tasks were last seen to read, and that nothing declares. Runs nothing.", Run)
        {
            Arguments = [TaskFlags.Tasks],
            Flags = [TaskFlags.Task, Write, Check, .. SelectionFlags.All, .. RunFlags.KeyFlags, GlobalFlags.Json],
        };

    private static int Run(Session session)
    {
        var writes = session.Flags.GetValue(Write);
        var checks = session.Flags.GetValue(Check);
        if (writes && checks)
            throw new UsageException("--write and --check cannot go together. Give one of them.");

        var tasks = new ObservedTasks(session).Select();
        var workspace = session.Workspace;
        var results = tasks.Select(task => UndeclaredInputs.Find(workspace, task)).OfType<UndeclaredInputs>().ToList();
        var incomplete = results.FindAll(result => result.Files.Count > 0);
        if (writes && incomplete.Count > 0)
            Record(workspace, incomplete);

        var report = new InputsReport(session.Screen);
        if (session.WantsJson)
            report.ShowJson(results);
        else
            report.Show(incomplete);

        if (incomplete.Count == 0)
        {
            session.ReportEmpty(InputsReport.DescribeNoFindings(results.Count));
            return 0;
        }

        if (checks)
        {
            session.Screen.ShowNotice(NoticeKind.Error, InputsReport.DescribeFailedCheck(incomplete));
            return 1;
        }

        if (!session.WantsJson)
            report.ShowNextStep(incomplete, isWritten: writes);
        return 0;
    }

    private static void Record(Workspace workspace, List<UndeclaredInputs> results)
    {
        var folder = new PatternFolder(workspace);
        var additions = results.Select(result => (result.Task.Id.Text, (IReadOnlyList<string>)folder.Fold(result)));
        var content = Encoding.UTF8.GetBytes(
            RecordedInputsFile.Format(workspace.Settings.RecordedInputs.Add(additions))
        );

        // Every command reads this file, so one that is too large would stop them all.
        if (content.Length > Limits.ConfigFileBytes)
        {
            throw new UsageException(
                $"{RecordedInputs.File} would exceed pando's limit for a config file. "
                    + "Declare these files with patterns under 'inputs' instead."
            );
        }

        var root = workspace.Checkout.Root;
        root.FileSystem.WriteAtomically(root.ToAbsolute(RecordedInputs.File), file => file.Write(content));
    }
}
