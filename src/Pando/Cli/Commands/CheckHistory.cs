using Pando.Cli.Flags;
using Pando.Engine.Running;
using Pando.Features.Checks;
using Pando.Platform.Files;

namespace Pando.Cli.Commands;

/// <summary>
/// Reads and writes the manifest, the file that says how each check ended. <c>check --failed</c> reads it to know what
/// to run again.
/// </summary>
internal sealed class CheckHistory
{
    private readonly Session _session;
    private readonly OutputFileFlag? _namedFile;
    private readonly string _path;
    private readonly CheckManifest _manifest;

    /// <param name="session">The command's session.</param>
    /// <param name="namedFile">The file that <c>--manifest</c> names. Without one, it is in <c>.pando/</c>.</param>
    public CheckHistory(Session session, OutputFileFlag? namedFile)
    {
        _session = session;
        _namedFile = namedFile;
        _path = namedFile?.File
            ?? Path.Join(session.Checkout.Root.Folder, StateFolder.Name, CheckManifest.DefaultFileName);
        _manifest = new CheckManifest(_path, isOneProject: session.Workspace.Projects.Count == 1);
    }

    /// <summary>
    /// Loads the last run's results. If they cannot tell what to rerun, this warns and returns null. Everything runs
    /// then, so no failure is lost.
    /// </summary>
    public CheckManifest? ReadLastRun(CheckCatalog catalog)
    {
        var problem = LoadAndFindProblem(catalog);
        if (problem is null)
            return _manifest;

        _manifest.Clear();
        _session.Notices.Warn($"{problem}, so --failed runs every check.");
        return null;
    }

    /// <summary>
    /// Carries over the last run's failures of the checks that this run's flags left out, so that <c>--failed</c> does
    /// not forget them. A file that <c>--manifest</c> names gets only this run's results.
    /// </summary>
    public void KeepEarlierFailures(CheckCatalog catalog, IEnumerable<Check> planned, CheckOptions options)
    {
        if (_namedFile is not null)
            return;

        bool MayBeLeftOutByFlags(Check check) => !options.Includes(check) || !_session.Criteria.IsEverything;

        var notPlanned = catalog.All.Except(planned);
        _manifest.CarryOverUnfinished(notPlanned.Where(MayBeLeftOutByFlags));
    }

    /// <summary>Adds the result of each check in the run, and writes the manifest.</summary>
    public void Record(RunResult result, CheckPlanner planner)
    {
        var byProject = result.Tasks.OrderBy(run => run.Task.Label.Project, StringComparer.Ordinal);
        foreach (var run in byProject.ThenBy(run => run.Task.Phase))
        {
            if (planner.FindCheck(run.Task) is { } check)
                _manifest.Set(check, run.Status);
        }

        if (_namedFile is not null)
        {
            _namedFile.WriteText(_manifest.ToString());
        }
        else if (!Disk.Try(WriteToStateFolder))
        {
            _session.Notices.Warn(
                $"{_path} cannot be written, so --failed will not know of this run. Name another file with --manifest."
            );
        }
    }

    /// <returns>Why the manifest is of no use, or null.</returns>
    private string? LoadAndFindProblem(CheckCatalog catalog)
    {
        if (!_manifest.TryLoad())
            return "there is no manifest of an earlier run";

        var gone = _manifest.FindFailuresOfRemovedChecks(catalog.All).FirstOrDefault();
        return gone is null ? null : $"'{gone}' failed in the last run, and no check has that name now";
    }

    private void WriteToStateFolder()
    {
        var file = new OutputFileFlag(_session.Checkout.State.PreparePath(CheckManifest.DefaultFileName));
        file.WriteText(_manifest.ToString());
    }
}
