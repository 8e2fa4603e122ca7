using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>Works out which paths a system call uses, and how.</summary>
internal static class CallDecoder
{
    // Flags of open that are the same on x64 and arm64.
    private const long AccessModes = 3;
    private const long ReadOnly = 0;
    private const long WriteOnly = 1;
    private const long Create = 0x40;
    private const long Exclusive = 0x80;
    private const long Truncate = 0x200;
    private const long Append = 0x400;
    private const long PathOnly = 0x200000;
    private const long Unnamed = 0x400000;

    // AT_SYMLINK_NOFOLLOW, AT_SYMLINK_FOLLOW, RENAME_NOREPLACE and RENAME_EXCHANGE.
    private const long NoFollow = 0x100;
    private const long Follow = 0x400;
    private const long NoReplace = 1;
    private const long Exchange = 2;

    // RESOLVE_IN_ROOT, and the place of such flags in struct open_how.
    private const long InRoot = 0x10;
    private const int ResolveFlagsOffset = 16;

    /// <summary>Each start of a path that leads among the caller's links under <c>/proc</c>, and to where.</summary>
    private static readonly (string Start, string Link)[] OwnFolders =
    [
        ("/proc/self/", ""),
        ("/proc/thread-self/", ""),
        ("/dev/fd/", "fd/"),
    ];

    /// <summary>Adds the call's paths to the list. One that cannot be read is left out, since the call fails.</summary>
    public static void Decode(
        SystemCall call,
        CallingThread thread,
        ReadOnlySpan<long> arguments,
        List<PathAccess> accesses
    )
    {
        var flags = call.Flags == SystemCall.None ? 0 : arguments[call.Flags];
        if (call.Kind == CallKind.OpenWithStructure && !TryReadOpenFlags(thread, address: flags, out flags))
            return;

        if (ReadPath(call, thread, arguments) is { } path)
            accesses.Add(DecodeFirstPath(call.Kind, path, flags));

        // A link may be made to an open file that has no path, so the second path counts without the first.
        var hasSecondPath = call.Kind is CallKind.Rename or CallKind.HardLink;
        if (hasSecondPath && ReadPath(call, thread, arguments[(call.Path + 1)..]) is { } destination)
            accesses.Add(DecodeSecondPath(call.Kind, destination, flags));
    }

    /// <summary>What opening a file with these flags does to it.</summary>
    public static PathUses GetUsesOfOpen(long flags)
    {
        if (Has(flags, PathOnly) || Has(flags, Unnamed))
            return PathUses.Checked;
        if (Has(flags, Create | Exclusive))
            return PathUses.Checked | PathUses.Replaced;
        if (Has(flags, Truncate))
            return PathUses.Replaced;

        return (flags & AccessModes) switch
        {
            ReadOnly when !Has(flags, Create) => PathUses.Read,
            WriteOnly => Has(flags, Append) ? PathUses.Appended : PathUses.Replaced,
            _ => PathUses.Read | PathUses.Updated,
        };
    }

    private static bool Has(long flags, long bits) => (flags & bits) == bits;

    private static bool TryReadOpenFlags(CallingThread thread, long address, out long flags)
    {
        if (thread.TryRead(address + ResolveFlagsOffset, out long resolveFlags) && Has(resolveFlags, InRoot))
            throw new UnobservableException("it opened a file with RESOLVE_IN_ROOT, which changes what paths mean");
        return thread.TryRead(address, out flags);
    }

    private static PathAccess DecodeFirstPath(CallKind kind, string path, long flags) =>
        kind switch
        {
            CallKind.Open or CallKind.OpenWithStructure => new(
                path,
                GetUsesOfOpen(flags),
                !Has(flags, Processor.Current!.NoFollowFlag) && !Has(flags, Create | Exclusive)
            ),
            CallKind.Create => new(path, PathUses.Replaced),
            CallKind.Check or CallKind.ChangeFolder => new(path, PathUses.Checked, !Has(flags, NoFollow)),
            CallKind.CheckLink => new(path, PathUses.Checked, FollowsLink: false),
            CallKind.List => new(path, PathUses.Listed),
            CallKind.Run => new(path, PathUses.Read | PathUses.Run),
            CallKind.Make => new(path, PathUses.Checked | PathUses.Replaced, FollowsLink: false),
            CallKind.Update => new(path, PathUses.Updated),
            CallKind.Remove => new(path, PathUses.Removed, FollowsLink: false),
            CallKind.Rename when Has(flags, Exchange) => new(path, PathUses.Updated, FollowsLink: false, IsMove: true),
            CallKind.Rename => new(path, PathUses.Read | PathUses.Removed, FollowsLink: false),
            _ => new(path, PathUses.Read, Has(flags, Follow)),
        };

    private static PathAccess DecodeSecondPath(CallKind kind, string path, long flags)
    {
        if (kind == CallKind.HardLink)
            return new PathAccess(path, PathUses.Checked | PathUses.Replaced, FollowsLink: false);
        if (Has(flags, Exchange))
            return new PathAccess(path, PathUses.Updated, FollowsLink: false, IsMove: true);

        // To move a file into a folder, mv first tries to rename it to that folder. Taking that attempt for a move
        // would make all that is in the folder the task's own work.
        var existing = FileStamp.Read(path);
        var mayReplace = !Has(flags, NoReplace);
        var isRefused = mayReplace ? existing.Kind == FileKind.Folder && Disk.List(path).Count > 0 : existing.Exists;
        if (isRefused)
            return new PathAccess(path, PathUses.Checked, FollowsLink: false);

        var uses = mayReplace ? PathUses.Replaced : PathUses.Checked | PathUses.Replaced;
        return new PathAccess(path, uses, FollowsLink: false, IsMove: true);
    }

    private static string? ReadPath(SystemCall call, CallingThread thread, ReadOnlySpan<long> arguments)
    {
        var path = call.Path == SystemCall.None ? "" : thread.ReadText(arguments[call.Path]);
        if (path is null)
            return null;
        if (path.StartsWith('/'))
            return ResolveProcessLink(path, thread);

        // Without a path, a call concerns an open file. Only listing and running it add to what opening it showed.
        if (path == "" && call.Kind is not (CallKind.List or CallKind.Run))
            return null;

        var descriptor = call.Folder == SystemCall.None ? CallingThread.WorkingFolder : (int)arguments[call.Folder];
        return JoinToOpenFile(thread.ReadDescriptor(descriptor), path);
    }

    /// <summary>Replaces a start such as <c>/proc/self/cwd</c> or <c>/dev/fd/3</c> with what it means.</summary>
    private static string? ResolveProcessLink(string path, CallingThread thread)
    {
        foreach (var (start, link) in OwnFolders)
        {
            if (path.StartsWith(start, StringComparison.Ordinal))
                return FollowProcessLink((link + path[start.Length..]).Split('/'), thread);
        }

        return path;
    }

    private static string? FollowProcessLink(string[] names, CallingThread thread)
    {
        var linkLength = names[0] == "fd" ? 2 : 1;
        if (names[0] is not ("fd" or "cwd" or "root") || names.Length < linkLength)
            return null;

        var target = thread.ReadLink(string.Join('/', names[..linkLength]));
        return JoinToOpenFile(target, string.Join('/', names[linkLength..]));
    }

    /// <summary>Null if what is open has no path, as with a pipe or a file that is only in memory.</summary>
    private static string? JoinToOpenFile(string? target, string rest)
    {
        if (target?.StartsWith('/') != true)
            return null;

        var isGone = rest == "" && target.EndsWith(" (deleted)", StringComparison.Ordinal);
        return isGone && !FileStamp.Read(target).Exists ? null : Path.Join(target, rest);
    }
}
