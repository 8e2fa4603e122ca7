using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.RemoteStores;
using Pando.Platform.Windows;

namespace Pando.Engine.Caching.Remote;

/// <summary>
/// Checks that an entry from another machine is safe to restore. Anyone who can write to the remote cache may have
/// made it.
/// </summary>
internal static class RemoteEntryValidator
{
    private const string Damaged = "it is damaged";
    private const int MaxDurationDays = 365;

    /// <summary>Read, write and execute for everyone, without bits such as setuid.</summary>
    private const int MaxPermissions = 0b111_111_111;

    /// <summary>Returns why the entry must not be restored, or null.</summary>
    public static string? FindProblem(CacheEntry entry, TaskOutputs outputs)
    {
        var hasPlausibleDuration = entry.Duration >= TimeSpan.Zero && entry.Duration.TotalDays <= MaxDurationDays;
        if (entry.Task != outputs.Task.Id || entry.Root == "" || !hasPlausibleDuration)
            return Damaged;

        // The sizes are summed as doubles, so that huge ones cannot overflow.
        if (entry.Outputs.Sum(output => (double)output.Size) > RemoteSizeLimit.Bytes)
            return RemoteSizeLimit.CreateError().Message;

        var paths = entry.Outputs.Select(output => output.Path).ToHashSet();
        var hasDuplicatePaths = paths.Count < entry.Outputs.Count;
        if (hasDuplicatePaths || entry.Outputs.Any(HasInvalidSizeOrMode) || HasUncheckedRewrite(entry))
            return Damaged;

        // A folder that the task was seen to create is listed beside the files in it.
        paths.ExceptWith(entry.Outputs.Where(IsCreatedFolder).Select(output => output.Path));
        foreach (var output in entry.Outputs)
        {
            if (!IsSafePath(output.Path) || !outputs.MayHold(output))
                return $"it holds {output.Path}, which is not one of the task's outputs";
            if (output.Path.Parent.SelfAndAncestors().Any(paths.Contains))
                return $"it would write {output.Path} through a link or a file";
            if (output.Kind == FileKind.Link && !IsSafeLink(output))
                return $"its link {output.Path} leads out of the workspace";
        }

        return null;
    }

    /// <summary>A hit writes a rewritten file over anything, and only its input says what may be there.</summary>
    private static bool HasUncheckedRewrite(CacheEntry entry)
    {
        var rewritten = entry.Outputs.Where(output => output.Traits.HasFlag(OutputTraits.Rewritten));
        var inputs = (entry.Observation?.Paths.Inputs ?? []).Where(input =>
            input is { Place: InputPlace.Workspace, Kind: InputKind.Rewritten }
        );
        return rewritten.Select(output => output.Path.Value).Except(inputs.Select(input => input.Path)).Any();
    }

    private static bool IsCreatedFolder(OutputFile output) => output is { IsObserved: true, Kind: FileKind.Folder };

    private static bool HasInvalidSizeOrMode(OutputFile output) =>
        output.Size < 0 || output.Permissions is < 0 or > MaxPermissions;

    /// <summary>
    /// Whether every operating system reads the path as it is written, and it is outside git's and pando's own
    /// folders. The folder for coverage reports is the one part of pando's folder that holds outputs.
    /// </summary>
    private static bool IsSafePath(WorkspacePath path)
    {
        var isCoverageFile = StateFolder.Coverage.Contains(path);
        var checkedPath = isCoverageFile ? path.RelativeTo(StateFolder.Coverage).ToString() : path.Value;

        // An output may lie above the workspace, so a path may start with "..", but a name must follow. If none does,
        // the empty name stands in for it, and fails the check.
        var names = checkedPath.Split('/').SkipWhile(name => name == "..");
        return names.DefaultIfEmpty("").All(IsSafeName);
    }

    private static bool IsSafeName(string name)
    {
        // Windows ignores case and trailing dots or spaces, and knows ".git" by the short name "git~1" too.
        var windowsName = name.TrimEnd('.', ' ').ToLowerInvariant();
        if (windowsName is "" or ".git" or "git~1" or StateFolder.Name)
            return false;
        if (name.AsSpan().ContainsAny('\0', '\\'))
            return false;
        return !OperatingSystem.IsWindows() || (WindowsPath.IsValidName(name) && !WindowsPath.MayBeShortName(name));
    }

    /// <summary>Whether the link's target is relative, matches its hash, and is a safe path in the workspace.</summary>
    private static bool IsSafeLink(OutputFile link)
    {
        var target = link.Link;
        if (string.IsNullOrEmpty(target))
            return false;

        var isAbsolute = target[0] is '/' or '\\' || Path.IsPathRooted(target);
        if (isAbsolute || target.Contains('\0') || link.Digest != Digest.Compute(target))
            return false;

        // A ".." after a name could climb from wherever another link leads, so it may only come at the start.
        var names = target.Split('/', '\\').SkipWhile(name => name is "." or "..");
        if (names.Contains(".."))
            return false;

        var destination = link.Path.Parent.Join(target);
        return !destination.IsOutside && (destination.IsRoot || IsSafePath(destination));
    }
}
