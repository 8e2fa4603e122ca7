using System.Runtime.InteropServices;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

public sealed class CallDecoderTests : IDisposable
{
    private const long WorkingFolder = -100;

    private static readonly Dictionary<string, long> OpenFlags = new()
    {
        ["RDONLY"] = 0,
        ["WRONLY"] = 1,
        ["RDWR"] = 2,
        ["CREAT"] = 0x40,
        ["EXCL"] = 0x80,
        ["TRUNC"] = 0x200,
        ["APPEND"] = 0x400,
        ["CLOEXEC"] = 0x80000,
        ["PATH"] = 0x200000,
        ["TMPFILE"] = 0x410000,
    };

    private readonly TemporaryFolder _folder = TemporaryFolder.Create();
    private readonly List<nint> _texts = [];

    private string Root => Disk.GetRealPath(_folder.Path);

    public void Dispose()
    {
        _texts.ForEach(Marshal.FreeCoTaskMem);
        _folder.Dispose();
    }

    [Theory]
    [InlineData("RDONLY CLOEXEC", "Read")]
    [InlineData("RDONLY CREAT", "Read, Updated")]
    [InlineData("WRONLY CREAT TRUNC", "Replaced")]
    [InlineData("WRONLY CREAT", "Replaced")]
    [InlineData("WRONLY CREAT APPEND", "Appended")]
    [InlineData("WRONLY APPEND TRUNC", "Replaced")]
    [InlineData("WRONLY CREAT EXCL", "Checked, Replaced")]
    [InlineData("WRONLY CREAT EXCL TRUNC", "Checked, Replaced")]
    [InlineData("RDWR", "Read, Updated")]
    [InlineData("RDWR APPEND", "Read, Updated")]
    [InlineData("RDWR CREAT TRUNC", "Replaced")]
    [InlineData("PATH WRONLY TRUNC", "Checked")]
    [InlineData("TMPFILE RDWR", "Checked")]
    public void The_flags_of_open_say_what_is_done_to_the_file(string names, string expected)
    {
        var flags = names.Split(' ').Sum(name => OpenFlags[name]);

        Assert.Equal(expected, CallDecoder.GetUsesOfOpen(flags).ToString());
    }

    [LinuxFact]
    public void An_exclusive_creation_does_not_follow_a_link()
    {
        var flags = OpenFlags["CREAT"] | OpenFlags["EXCL"];

        Assert.False(Decode("openat", WorkingFolder, Text("/a"), flags).Single().FollowsLink);
        Assert.True(Decode("openat", WorkingFolder, Text("/a"), OpenFlags["CREAT"]).Single().FollowsLink);
    }

    [LinuxTheory]
    [InlineData("missing", 0, "Replaced", true)]
    [InlineData("full/file", 0, "Replaced", true)]
    [InlineData("empty", 0, "Replaced", true)]
    [InlineData("full", 0, "Checked", false)]
    [InlineData("missing", 1, "Checked, Replaced", true)]
    [InlineData("full/file", 1, "Checked", false)]
    [InlineData("empty", 1, "Checked", false)]
    [InlineData("full", 2, "Updated", true)]
    public void A_rename_that_must_fail_only_looks_at_its_destination(string name, int flags, string uses, bool isMove)
    {
        Directory.CreateDirectory($"{Root}/empty");
        Directory.CreateDirectory($"{Root}/full");
        File.WriteAllText($"{Root}/full/file", "");

        var destination = Decode("renameat2", WorkingFolder, Text("/a"), WorkingFolder, Text($"{Root}/{name}"), flags)[
            1
        ];

        Assert.Equal((uses, isMove), (destination.Uses.ToString(), destination.IsMove));
    }

    [LinuxTheory]
    [InlineData("/proc/self/fd")]
    [InlineData("/proc/thread-self/fd")]
    [InlineData("/dev/fd")]
    public void A_descriptor_in_a_path_stands_for_its_file_until_that_is_deleted(string folder)
    {
        using var file = File.OpenHandle($"{Root}/a", FileMode.Create, FileAccess.Write);
        var path = Text($"{folder}/{file.DangerousGetHandle()}");

        Assert.Equal($"{Root}/a", Decode("openat", WorkingFolder, path, 0).Single().FullPath);
        File.Delete($"{Root}/a");
        Assert.Empty(Decode("openat", WorkingFolder, path, 0));
    }

    [LinuxFact]
    public void A_path_at_a_bad_address_or_under_a_closed_descriptor_is_left_out()
    {
        Assert.Empty(Decode("openat", WorkingFolder, 0, 0));
        Assert.Empty(Decode("openat", 999_999, Text("a"), 0));
    }

    /// <summary>Decodes a call as if this process had made it.</summary>
    private static List<PathAccess> Decode(string name, params long[] arguments)
    {
        var accesses = new List<PathAccess>();
        var call = SystemCall.All.Single(known => known.Name == name);
        CallDecoder.Decode(call, new CallingThread(Environment.ProcessId), arguments, accesses);
        return accesses;
    }

    private long Text(string text)
    {
        _texts.Add(Marshal.StringToCoTaskMemUTF8(text));
        return _texts[^1];
    }
}
