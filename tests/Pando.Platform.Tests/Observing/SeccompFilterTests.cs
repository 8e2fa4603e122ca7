using System.Buffers.Binary;
using Pando.Platform.Observing;

namespace Pando.Platform.Tests.Observing;

/// <summary>Runs the filter as the kernel would. The numbers are written out, so that pando's own are tested.</summary>
public class SeccompFilterTests
{
    private const uint Allowed = 0x7FFF0000;
    private const uint Held = 0x7FC00000;
    private const uint FailsWithEnosys = 0x00050026;

    private const long WorkingFolder = -100;
    private const long EmptyPath = 0x1000;
    private const long NoFollow = 0x100;

    public static TheoryData<string> Names => ["x64", "arm64"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Only_the_listed_calls_are_held_and_io_uring_is_missing(string name)
    {
        var processor = GetProcessor(name);
        var expected = new uint[1024];
        Array.Fill(expected, Allowed);
        foreach (var number in processor.Calls.Keys)
            expected[number] = Held;
        foreach (var call in new[] { "rt_sigaction", "kill", "tgkill" })
            expected[FindNumber(processor, call)] = Allowed;
        expected[FindNumber(processor, "io_uring_setup")] = FailsWithEnosys;

        Assert.Equal(expected, Enumerable.Range(0, expected.Length).Select(number => Run(processor, number)));
    }

    [Theory]
    [InlineData("statx", 2)]
    [InlineData("newfstatat", 3)]
    [InlineData("faccessat2", 3)]
    public void A_question_about_an_open_file_is_not_held(string call, int positionOfFlags)
    {
        foreach (var processor in new[] { Processor.X64, Processor.Arm64 })
        {
            uint Ask(long folder, long flags)
            {
                long[] arguments = [folder, -1, -1, -1, -1, -1];
                arguments[positionOfFlags] = flags;
                return Run(processor, FindNumber(processor, call), arguments);
            }

            Assert.Equal(Allowed, Ask(folder: 3, EmptyPath));
            Assert.Equal(Allowed, Ask(folder: 3, EmptyPath | NoFollow));
            Assert.Equal(Held, Ask(folder: 3, NoFollow));
            Assert.Equal(Held, Ask(WorkingFolder, EmptyPath));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Only_the_signals_of_ordinary_work_are_held(string name)
    {
        var processor = GetProcessor(name);
        IEnumerable<int> FindHeld(string call, Func<int, long[]> getArguments) =>
            Enumerable
                .Range(1, 64)
                .Where(signal => Run(processor, FindNumber(processor, call), getArguments(signal)) != Allowed);

        int[] expected = [10, 12, 14, 17];
        Assert.Equal(expected, FindHeld("rt_sigaction", signal => [signal]));
        Assert.Equal(expected, FindHeld("kill", signal => [1, signal]));
        Assert.Equal(expected, FindHeld("tgkill", signal => [1, 1, signal]));
    }

    [Theory]
    [InlineData("x64", 0x40000003u)]
    [InlineData("arm64", 0x40000028u)]
    public void Each_call_of_a_32_bit_program_is_held(string name, uint auditCode)
    {
        var filter = SeccompFilter.Create(GetProcessor(name));

        Assert.All(Enumerable.Range(0, 512), number => Assert.Equal(Held, Interpret(filter, auditCode, number, [])));
    }

    [Fact]
    public void A_call_of_the_x32_interface_is_held() => Assert.Equal(Held, Run(Processor.X64, 0x40000000));

    private static Processor GetProcessor(string name) => name == "x64" ? Processor.X64 : Processor.Arm64;

    private static int FindNumber(Processor processor, string name) =>
        processor.Calls.Single(call => call.Value.Name == name).Key;

    private static uint Run(Processor processor, int number, params long[] arguments) =>
        Interpret(SeccompFilter.Create(processor), processor.AuditCode, number, arguments);

    private static uint Interpret(SeccompFilter.Instruction[] filter, uint auditCode, int number, long[] arguments)
    {
        // This is C's struct seccomp_data.
        Span<byte> data = new byte[64];
        BinaryPrimitives.WriteInt32LittleEndian(data, number);
        BinaryPrimitives.WriteUInt32LittleEndian(data[4..], auditCode);
        for (var i = 0; i < arguments.Length; i++)
            BinaryPrimitives.WriteInt64LittleEndian(data[(16 + (8 * i))..], arguments[i]);

        var register = 0u;
        for (var position = 0; ; position++)
        {
            var (operation, ifTrue, ifFalse, value) = filter[position];
            if (operation == 0x06)
                return value;
            if (operation == 0x20)
                register = BinaryPrimitives.ReadUInt32LittleEndian(data[(int)value..]);
            else
                position += Compare(operation, register, value) ? ifTrue : ifFalse;
        }
    }

    private static bool Compare(ushort operation, uint register, uint value) =>
        operation switch
        {
            0x15 => register == value,
            0x35 => register >= value,
            0x45 => (register & value) != 0,
            _ => throw new InvalidOperationException($"unknown operation {operation}"),
        };
}
