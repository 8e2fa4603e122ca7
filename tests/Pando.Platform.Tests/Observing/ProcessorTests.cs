using System.Text.RegularExpressions;
using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

/// <summary>Compares pando's numbers with the kernel's headers, which come with a C compiler.</summary>
public partial class ProcessorTests
{
    /// <summary>These are newer than some systems' headers. Since Linux 5.1 a new call has one number on all.</summary>
    private static readonly Dictionary<string, long> RecentCalls = new() { ["fchmodat2"] = 452 };

    /// <summary>arm64 uses the generic table, which every Linux has. Only an x64 system has the table of x64.</summary>
    public static TheoryData<string> Names => Processor.Current == Processor.X64 ? ["x64", "arm64"] : ["arm64"];

    [LinuxTheory]
    [MemberData(nameof(Names))]
    public void Each_observed_call_has_the_number_in_the_headers_or_is_not_there(string name)
    {
        var numbers = ReadCallNumbers(name);

        var expected = SystemCall.All.Select(call => (call.Name, numbers.GetValueOrDefault(call.Name, -1)));
        var actual = SystemCall.All.Select(call => (call.Name, (long)GetProcessor(name).GetNumber(call)));
        Assert.Equal(expected, actual);
    }

    [LinuxTheory]
    [MemberData(nameof(Names))]
    public void The_calls_that_pando_makes_have_the_numbers_in_the_headers(string name)
    {
        var numbers = ReadCallNumbers(name);
        var processor = GetProcessor(name);

        Assert.Equal(numbers["read"], processor.Read);
        Assert.Equal(numbers["write"], processor.Write);
        Assert.Equal(numbers["prctl"], processor.ControlProcess);
        Assert.Equal(numbers["waitid"], processor.WaitForChild);
        Assert.Equal(numbers["faccessat"], processor.CheckAccess);
        Assert.Equal(numbers["seccomp"], processor.Seccomp);
    }

    [LinuxTheory]
    [InlineData("x64", "EM_X86_64")]
    [InlineData("arm64", "EM_AARCH64")]
    public void The_audit_code_names_a_little_endian_64_bit_machine(string name, string machine)
    {
        var audit = ReadHeader("linux/audit.h");

        var expected = ReadHeader("linux/elf-em.h")[machine] | audit["__AUDIT_ARCH_64BIT"] | audit["__AUDIT_ARCH_LE"];
        Assert.Equal(expected, GetProcessor(name).AuditCode);
    }

    [LinuxFact]
    public void O_NOFOLLOW_is_the_generic_flag_on_x64_and_not_on_arm64()
    {
        var generic = ReadHeader("asm-generic/fcntl.h")["O_NOFOLLOW"];

        // Only an arm64 system has the header in which arm64 sets its own value, so elsewhere it is named here.
        var isArm64 = Processor.Current == Processor.Arm64;
        var ofArm64 = isArm64 ? ReadHeader("asm/fcntl.h")["O_NOFOLLOW"] : ParseNumber("0100000");
        Assert.Equal(generic, Processor.X64.NoFollowFlag);
        Assert.Equal(ofArm64, Processor.Arm64.NoFollowFlag);
    }

    private static Processor GetProcessor(string name) => name == "x64" ? Processor.X64 : Processor.Arm64;

    private static Dictionary<string, long> ReadCallNumbers(string name)
    {
        var numbers = new Dictionary<string, long>(RecentCalls);
        foreach (var (macro, number) in ReadHeader(name == "x64" ? "asm/unistd_64.h" : "asm-generic/unistd.h"))
        {
            // In the generic table, a call whose name depends on the size of a word has the prefix __NR3264.
            var call = macro == "__NR3264_fstatat" ? "newfstatat" : macro.Replace("__NR3264_", "").Replace("__NR_", "");
            numbers[call] = number;
        }

        return numbers;
    }

    /// <summary>Returns the macros that are plain numbers.</summary>
    private static Dictionary<string, long> ReadHeader(string name)
    {
        var machine = Processor.Current == Processor.X64 ? "x86_64" : "aarch64";
        string[] places = [$"/usr/include/{machine}-linux-gnu/{name}", $"/usr/include/{name}"];
        var path = Array.Find(places, File.Exists);
        Assert.True(path is not null, $"{name} is missing. Install the kernel's headers, such as linux-libc-dev.");

        var macros = new Dictionary<string, long>();
        foreach (Match match in Definition().Matches(File.ReadAllText(path)))
        {
            var shift = match.Groups["shift"];
            var value = shift.Success ? 1L << int.Parse(shift.Value) : ParseNumber(match.Groups["number"].Value);
            macros[match.Groups["name"].Value] = value;
        }

        return macros;
    }

    private static long ParseNumber(string text) =>
        text switch
        {
            ['0', 'x', ..] => Convert.ToInt64(text, 16),
            ['0', ..] => Convert.ToInt64(text, 8),
            _ => long.Parse(text),
        };

    [GeneratedRegex(@"#define\s+(?<name>\w+)[ \t]+(?:(?<number>0x[0-9a-fA-F]+|\d+)\b|\(1 ?<< ?(?<shift>\d+)\))")]
    private static partial Regex Definition();
}
