using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.RemoteStores;

namespace Pando.Engine.Caching.Remote;

/// <summary>What an entry from another machine must be like. Anyone who can write to the store may have made it.</summary>
internal static class RemoteEntryValidator
{
    /// <summary>Why it must not be restored, or null.</summary>
    public static string? Fault(CacheEntry entry, TaskOutputs files)
    {
        if (
            entry.Task != files.Task.Id
            || entry.Root == ""
            || entry.Duration < TimeSpan.Zero
            || entry.Duration.TotalDays > 365
        )
        {
            return "it is damaged";
        }
        if (entry.Outputs.Sum(output => (double)output.Size) > RemoteSizeLimit.Bytes)
            return RemoteSizeLimit.Exceeded().Message;

        var places = entry.Outputs.Select(output => output.Path).ToHashSet();
        if (
            places.Count < entry.Outputs.Count
            || entry.Outputs.Any(output => output.Size < 0 || output.Permissions is < 0 or > 0x1FF)
        )
        {
            return "it is damaged";
        }

        return entry
            .Outputs.Select(output =>
                !IsPlain(output.Path) || !files.IsOutput(output.Path)
                    ? $"it holds {output.Path}, which is not one of the task's outputs"
                : output.Path.Parent.AndAbove().Any(places.Contains)
                    ? $"it would write {output.Path} through a link or a file"
                : output.Kind == FileKind.Link && !StaysInside(output)
                    ? $"its link {output.Path} leads out of the workspace"
                : null
            )
            .FirstOrDefault(fault => fault is not null);
    }

    /// <summary>Whether every system reads the path as it is written, and it is none of git's or pando's own. Windows drops a last dot or space, and has short names.</summary>
    private static bool IsPlain(WorkspacePath path) =>
        (StateFolder.Coverage.Holds(path) ? path.Below(StateFolder.Coverage).ToString() : path.Value)
            .Split('/')
            .SkipWhile(part => part == "..")
            .DefaultIfEmpty("")
            .All(part =>
                part.TrimEnd('.', ' ').ToLowerInvariant() is not ("" or ".git" or "git~1" or StateFolder.Name)
                && !part.AsSpan().ContainsAny('\0', '\\')
                && !(OperatingSystem.IsWindows() && part.Contains(':'))
            );

    /// <summary>A <c>..</c> after a name could climb from wherever another link leads, so it may only come first.</summary>
    private static bool StaysInside(OutputFile link) =>
        link.Link is [not ('/' or '\\'), ..] target
        && !Path.IsPathRooted(target)
        && !target.Contains('\0')
        && link.Digest == Digest.Of(target)
        && !target.Split('/', '\\').SkipWhile(part => part is "." or "..").Contains("..")
        && link.Path.Parent.Join(target) is { IsOutside: false } end
        && (end.IsRoot || IsPlain(end));
}
