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

    // AT_SYMLINK_NOFOLLOW, AT_SYMLINK_FOLLOW and RENAME_EXCHANGE.
    private const long NoFollow = 0x100;
    private const long Follow = 0x400;
    private const long Exchange = 2;

    private const string OwnFolder = "/proc/self/";

    /// <summary>Adds the call's paths to the list. One that cannot be read is left out, since the call fails.</summary>
    public static void Decode(
        SystemCall call,
        CallingThread thread,
        ReadOnlySpan<long> arguments,
        List<PathAccess> accesses
    )
    {
        if (ReadPath(call, thread, arguments) is not { } path)
            return;

        var flags = call.Flags == SystemCall.None ? 0 : arguments[call.Flags];
        if (call.Kind == CallKind.OpenWithStructure && !thread.TryRead(address: flags, out flags))
            return;

        accesses.Add(DecodeFirstPath(call.Kind, path, flags));
        if (call.Kind is not (CallKind.Rename or CallKind.HardLink))
            return;

        if (ReadPath(call, thread, arguments[(call.Path + 1)..]) is not { } destination)
            return;

        var isMove = call.Kind == CallKind.Rename;
        var uses = isMove && Has(flags, Exchange) ? PathUses.Updated : PathUses.Replaced;
        accesses.Add(new PathAccess(destination, uses, FollowsLink: false, isMove));
    }

    /// <summary>What opening a file with these flags does to it.</summary>
    public static PathUses GetUsesOfOpen(long flags)
    {
        if (Has(flags, PathOnly) || Has(flags, Unnamed))
            return PathUses.Checked;
        if (Has(flags, Truncate))
            return PathUses.Replaced;
        if (Has(flags, Create | Exclusive))
            return PathUses.Checked | PathUses.Replaced;

        return (flags & AccessModes) switch
        {
            ReadOnly when !Has(flags, Create) => PathUses.Read,
            WriteOnly => Has(flags, Append) ? PathUses.Appended : PathUses.Replaced,
            _ => PathUses.Read | PathUses.Updated,
        };
    }

    private static bool Has(long flags, long bits) => (flags & bits) == bits;

    private static PathAccess DecodeFirstPath(CallKind kind, string path, long flags) =>
        kind switch
        {
            CallKind.Open or CallKind.OpenWithStructure => new(
                path,
                GetUsesOfOpen(flags),
                !Has(flags, Processor.Current!.NoFollowFlag)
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
        var folder = thread.ReadDescriptor(descriptor);
        return folder?.StartsWith('/') == true ? Path.Join(folder, path) : null;
    }

    /// <summary>
    /// Replaces a start such as <c>/proc/self/cwd/</c> or <c>/dev/fd/3/</c> with the folder that it means.
    /// </summary>
    private static string? ResolveProcessLink(string path, CallingThread thread)
    {
        if (path.StartsWith("/dev/fd/", StringComparison.Ordinal))
            path = OwnFolder + path["/dev/".Length..];
        if (!path.StartsWith(OwnFolder, StringComparison.Ordinal))
            return path;

        var names = path[OwnFolder.Length..].Split('/');
        var linkLength = names[0] == "fd" ? 2 : 1;
        if (names[0] is not ("fd" or "cwd" or "root") || names.Length <= linkLength)
            return null;

        var folder = thread.ReadLink(string.Join('/', names[..linkLength]));
        return folder?.StartsWith('/') == true ? Path.Join(folder, string.Join('/', names[linkLength..])) : null;
    }
}
