using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Checks;

/// <summary>How a check ended. A manifest has these names in upper case.</summary>
internal enum CheckResult
{
    Pass,
    Fail,
    Skip,
}

/// <summary>
/// The results of a run of checks, which <c>pando check --failed</c> reads to know what to run again. The file has
/// lines such as <c>FAIL app:tests</c>. This class reads and formats it, and the caller writes it.
/// </summary>
/// <param name="file">Its full path.</param>
/// <param name="isOneProject">Whether the workspace has one project, whose name is then left out of each line.</param>
internal sealed class CheckManifest(string file, bool isOneProject)
{
    /// <summary>The format has no room for a version, so the file's name has one.</summary>
    public const string DefaultFileName = "checks-v1.txt";

    private readonly OrderedDictionary<string, CheckResult> _results = [];

    /// <summary>How the check ended. Null if the manifest has no line for it.</summary>
    public CheckResult? this[Check check] => _results.TryGetValue(GetName(check), out var result) ? result : null;

    /// <summary>Adds the results in the file, which are those of the previous run. False if there is no file.</summary>
    /// <exception cref="UsageException">The file is not a manifest.</exception>
    public bool TryLoad()
    {
        if (TextFile.TryRead(file) is not { } text)
            return false;

        AddLines(text);
        return true;
    }

    /// <summary>Adds the results that the text of a manifest holds.</summary>
    /// <exception cref="UsageException">The text is not a manifest.</exception>
    public void AddLines(string text)
    {
        foreach (var (index, line) in text.Split('\n', StringSplitOptions.TrimEntries).Index())
        {
            if (line == "")
                continue;

            var parts = line.Split(' ', 2, StringSplitOptions.TrimEntries);
            if (parts is not [var result, var name] || result.ToUpperInvariant() is not ("PASS" or "FAIL" or "SKIP"))
            {
                throw new UsageException(
                    $"{file}:{index + 1}: each line of a manifest is PASS, FAIL or SKIP, a space and a check. "
                        + "Run 'pando check' without --failed to write it afresh."
                );
            }

            _results[name] = Enum.Parse<CheckResult>(result, ignoreCase: true);
        }
    }

    /// <summary>The names of the checks that failed, and that the workspace no longer has.</summary>
    public IEnumerable<string> FindFailuresOfRemovedChecks(IEnumerable<Check> currentChecks)
    {
        var failedNames = _results.Where(pair => pair.Value == CheckResult.Fail).Select(pair => pair.Key);
        return failedNames.Except(currentChecks.Select(GetName));
    }

    /// <summary>
    /// Copies the failures and skips of the given checks from the file, so that a run which leaves those checks out
    /// does not forget them. It does nothing if the file has no failure, or cannot be read.
    /// </summary>
    public void CarryOverUnfinished(IEnumerable<Check> checks)
    {
        var previous = new CheckManifest(file, isOneProject);
        var readError = Threads.CaptureException(() => previous.TryLoad());
        if (readError is not null || !previous._results.ContainsValue(CheckResult.Fail))
            return;

        foreach (var check in checks)
        {
            if (previous.IsUnfinished(check) && !check.IsAbsent)
                _results[GetName(check)] = previous[check]!.Value;
        }
    }

    public void Clear() => _results.Clear();

    public void Set(Check check, RunStatus status) =>
        _results[GetName(check)] = status switch
        {
            RunStatus.Ok => CheckResult.Pass,
            RunStatus.Error or RunStatus.Warn => CheckResult.Fail,
            _ => CheckResult.Skip,
        };

    /// <summary>The text of the file.</summary>
    public override string ToString() =>
        string.Concat(_results.Select(pair => $"{pair.Value.ToString().ToUpperInvariant()} {pair.Key}\n"));

    private bool IsUnfinished(Check check) => this[check] is CheckResult.Fail or CheckResult.Skip;

    private string GetName(Check check)
    {
        var name = isOneProject || check.Label.Project is null ? check.Label.Task : check.Label.Text;
        return name.ReplaceLineEndings(" ").Trim();
    }
}
