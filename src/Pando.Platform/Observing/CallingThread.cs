using System.Text;
using System.Text.Unicode;

namespace Pando.Platform.Observing;

/// <summary>Reads the memory and the state of a thread that waits in a system call.</summary>
/// <remarks>
/// A method returns null or false if the thread has been killed, or if its argument is invalid, so that its call fails
/// too. It throws <see cref="UnobservableException"/> if the system refuses.
/// </remarks>
internal readonly unsafe struct CallingThread(int id)
{
    /// <summary>The value of <c>AT_FDCWD</c>, which stands for the working directory.</summary>
    public const int WorkingFolder = -100;

    private const int PageSize = 4096;

    /// <summary>Most paths are shorter, so they take one small read.</summary>
    private const int UsualTextBytes = 256;

    private const int MaxArguments = 8;

    public int Id => id;

    public bool TryRead<T>(long address, out T value)
        where T : unmanaged
    {
        value = default;
        fixed (T* buffer = &value)
            return TryRead(address, new Span<byte>(buffer, sizeof(T)));
    }

    public bool TryRead(long address, Span<byte> buffer)
    {
        fixed (byte* start = buffer)
        {
            var own = new Kernel.Region((long)start, buffer.Length);
            var other = new Kernel.Region(address, buffer.Length);
            var count = Kernel.ReadMemory(id, &own, ownCount: 1, &other, count: 1, flags: 0);
            if (count < 0)
                ThrowIfRefused();
            return count == buffer.Length;
        }
    }

    public void Write(long address, long value)
    {
        var own = new Kernel.Region((long)&value, sizeof(long));
        var other = new Kernel.Region(address, sizeof(long));
        _ = Kernel.WriteMemory(id, &own, ownCount: 1, &other, count: 1, flags: 0);
    }

    /// <summary>Reads text up to its zero byte.</summary>
    public string? ReadText(long address)
    {
        Span<byte> text = stackalloc byte[Kernel.MaxPathBytes];
        var length = 0;
        while (length < text.Length)
        {
            // The next page may not be mapped, so a read ends at a page's end.
            var restOfPage = PageSize - (int)((address + length) & (PageSize - 1));
            var size = Math.Min(Math.Min(restOfPage, UsualTextBytes), text.Length - length);
            var piece = text.Slice(length, size);
            if (!TryRead(address + length, piece))
                return null;

            var end = piece.IndexOf((byte)0);
            if (end >= 0)
                return Decode(text[..(length + end)]);
            length += size;
        }

        return null;
    }

    /// <summary>Reads the first few texts of a list such as <c>argv</c>.</summary>
    public List<string> ReadArguments(long list)
    {
        var arguments = new List<string>();
        for (var i = 0; i < MaxArguments; i++)
        {
            if (!TryRead(list + (i * sizeof(long)), out long address) || address == 0)
                break;
            arguments.Add(ReadText(address) ?? "");
        }

        return arguments;
    }

    /// <summary>What a descriptor refers to: a full path, or a text such as <c>socket:[4242]</c>.</summary>
    public string? ReadDescriptor(int descriptor) => ReadLink(descriptor == WorkingFolder ? "cwd" : $"fd/{descriptor}");

    /// <summary>Reads one of the links in the thread's folder under <c>/proc</c>.</summary>
    public string? ReadLink(string name)
    {
        var target = stackalloc byte[Kernel.MaxPathBytes];
        var length = Kernel.ReadLink($"/proc/{id}/{name}", target, Kernel.MaxPathBytes);
        if (length >= 0)
            return Decode(new ReadOnlySpan<byte>(target, (int)length));
        if (Libc.LastError == Kernel.NameTooLong)
            throw new UnobservableException("it used a path that is too long");

        ThrowIfRefused();
        return null;
    }

    /// <summary>The ids of the thread's process and of its parent. Both are 0 if it has ended.</summary>
    public (int ProcessId, int ParentId) ReadFamily()
    {
        var status = ProcFile.ReadLines($"/proc/{id}/status", line => !HasName(line, "Uid:"));
        int ReadNumber(string name) =>
            status.Find(line => HasName(line, name)) is { } line ? int.Parse(line.AsSpan(name.Length)) : 0;

        return (ReadNumber("Tgid:"), ReadNumber("PPid:"));
    }

    /// <exception cref="UnobservableException">The name is not UTF-8, so pando could not name that file.</exception>
    public static string Decode(ReadOnlySpan<byte> text) =>
        Utf8.IsValid(text)
            ? Encoding.UTF8.GetString(text)
            : throw new UnobservableException("it used a name that is not UTF-8");

    private static bool HasName(string line, string name) => line.StartsWith(name, StringComparison.Ordinal);

    private void ThrowIfRefused()
    {
        if (Libc.LastError is not (Kernel.NotPermitted or Kernel.AccessDenied))
            return;

        // The system also refuses to show a process that is in the middle of ending.
        var isEnding = !ProcFile.ReadLines($"/proc/{id}/status").Exists(line => HasName(line, "VmSize:"));
        if (isEnding)
            return;

        var name = ProcFile.ReadLines($"/proc/{id}/comm").FirstOrDefault();
        throw new UnobservableException($"the system does not let pando look into its process {name}");
    }
}
