using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Checks;

internal enum CheckResult
{
    Pass,
    Fail,
    Skip,
}

/// <summary>How each check of a run ended, a line each.</summary>
/// <param name="file">Its full path.</param>
/// <param name="isOneProject">Whether names stand alone, as those of the workspace's own checks always do.</param>
internal sealed class CheckManifest(string file, bool isOneProject)
{
    /// <summary>Its lines have no room for a version, so its name has one.</summary>
    public const string StateName = "checks-v1.txt";

    private readonly OrderedDictionary<string, CheckResult> _lines = [];

    public CheckResult? this[Check check] => _lines.TryGetValue(NameOf(check), out var result) ? result : null;

    /// <summary>Reads the earlier run, whose lines then stay unless this run replaces them. False if there was none.</summary>
    /// <exception cref="UsageException">The file is no manifest.</exception>
    public bool Read()
    {
        if (TextFile.TryRead(file) is not { } text)
            return false;
        foreach (
            var (index, line) in text.Split('\n', StringSplitOptions.TrimEntries).Index().Where(line => line.Item != "")
        )
        {
            if (
                line.Split(' ', 2, StringSplitOptions.TrimEntries) is not [var word, var name]
                || word.ToUpperInvariant() is not ("PASS" or "FAIL" or "SKIP")
            )
            {
                throw new UsageException(
                    $"{file}:{index + 1}: each line of a manifest is PASS, FAIL or SKIP, a space and a check. Run 'pando check' without --failed to write it afresh."
                );
            }
            _lines[name] = Enum.Parse<CheckResult>(word, ignoreCase: true);
        }

        return true;
    }

    /// <summary>The checks that failed, and that the workspace no longer has.</summary>
    public IEnumerable<string> FailedAndGone(IEnumerable<Check> all) =>
        _lines.Where(line => line.Value == CheckResult.Fail).Select(line => line.Key).Except(all.Select(NameOf));

    /// <summary>Takes over what the last run left to do among some checks, if its file can be read.</summary>
    public void KeepUnfinished(IEnumerable<Check> checks)
    {
        var earlier = new CheckManifest(file, isOneProject);
        if (Threads.Attempt(() => earlier.Read()) is not null || !earlier._lines.ContainsValue(CheckResult.Fail))
            return;
        foreach (
            var check in checks.Where(check =>
                !check.IsAbsent && earlier[check] is CheckResult.Fail or CheckResult.Skip
            )
        )
        {
            _lines[NameOf(check)] = earlier[check]!.Value;
        }
    }

    public void Clear() => _lines.Clear();

    public void Set(Check check, RunStatus status) =>
        _lines[NameOf(check)] = status switch
        {
            RunStatus.Ok => CheckResult.Pass,
            RunStatus.Error or RunStatus.Warn => CheckResult.Fail,
            _ => CheckResult.Skip,
        };

    public override string ToString() =>
        string.Concat(_lines.Select(line => $"{line.Value.ToString().ToUpperInvariant()} {line.Key}\n"));

    private string NameOf(Check check) =>
        (isOneProject || check.Label.Project is null ? check.Label.Task : check.Label.Text)
            .ReplaceLineEndings(" ")
            .Trim();
}
