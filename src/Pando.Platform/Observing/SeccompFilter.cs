using System.Runtime.InteropServices;

namespace Pando.Platform.Observing;

/// <summary>
/// The program, in classic BPF, that the kernel runs before each system call of an observed process. It lets most calls
/// through, and holds the others until a <see cref="Listener"/> has looked at them.
/// </summary>
internal static class SeccompFilter
{
    // What a filter may answer.
    public const uint Allow = 0x7FFF0000;
    public const uint Notify = 0x7FC00000;
    public const uint FailAsUnknown = 0x00050000 | Kernel.NotImplemented;

    /// <summary>Call numbers from here on belong to the x32 interface.</summary>
    public const uint FirstForeignNumber = 0x40000000;

    // Operations of BPF. A jump skips one number of instructions if its test holds, and another if not.
    public const ushort Load = 0x20;
    public const ushort JumpIfEqual = 0x15;
    public const ushort JumpIfAtLeast = 0x35;
    public const ushort JumpIfAnyBit = 0x45;
    public const ushort Return = 0x06;

    // Offsets in struct seccomp_data.
    private const uint NumberOffset = 0;
    private const uint ProcessorOffset = 4;
    private const uint ArgumentsOffset = 16;

    /// <summary>With <c>AT_EMPTY_PATH</c> and a descriptor, a call asks about a file that is open already.</summary>
    private const uint EmptyPathFlag = 0x1000;

    public static Instruction[] Create(Processor processor)
    {
        // A program for another processor, such as a 32-bit one, has other numbers. The listener must hear of it.
        List<Instruction> program =
        [
            new(Load, Value: ProcessorOffset),
            new(JumpIfEqual, IfTrue: 1, Value: processor.AuditCode),
            new(Return, Value: Notify),
            new(Load, Value: NumberOffset),
            new(JumpIfAtLeast, IfFalse: 1, Value: FirstForeignNumber),
            new(Return, Value: Notify),
        ];

        foreach (var (number, call) in processor.Calls)
        {
            var answer = CreateAnswer(call);
            program.Add(new Instruction(JumpIfEqual, IfFalse: (byte)answer.Length, Value: (uint)number));
            program.AddRange(answer);
        }

        program.Add(new Instruction(Return, Value: Allow));
        return [.. program];
    }

    private static Instruction[] CreateAnswer(SystemCall call) =>
        call switch
        {
            { Kind: CallKind.StartRing } => [new(Return, Value: FailAsUnknown)],
            { Kind: CallKind.Check, Flags: not SystemCall.None } =>
            [
                LoadArgument(call.Folder),
                new(JumpIfEqual, IfTrue: 3, Value: unchecked((uint)CallingThread.WorkingFolder)),
                LoadArgument(call.Flags),
                new(JumpIfAnyBit, IfFalse: 1, Value: EmptyPathFlag),
                new(Return, Value: Allow),
                new(Return, Value: Notify),
            ],
            { Signal: not SystemCall.None } =>
            [
                LoadArgument(call.Signal),
                .. SignalTracker.Signals.SelectMany(NotifyIfEqual),
                new(Return, Value: Allow),
            ],
            _ => [new(Return, Value: Notify)],
        };

    private static Instruction[] NotifyIfEqual(int value) =>
        [new(JumpIfEqual, IfFalse: 1, Value: (uint)value), new(Return, Value: Notify)];

    /// <summary>Loads the low half of an argument.</summary>
    private static Instruction LoadArgument(int position) =>
        new(Load, Value: ArgumentsOffset + ((uint)position * sizeof(long)));

    /// <summary>C's <c>struct sock_filter</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal record struct Instruction(ushort Operation, byte IfTrue = 0, byte IfFalse = 0, uint Value = 0);
}
