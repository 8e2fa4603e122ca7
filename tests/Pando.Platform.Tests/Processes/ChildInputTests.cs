using Pando.Platform.Processes;

namespace Pando.Platform.Tests.Processes;

public class ChildInputTests
{
    [Fact]
    public void Each_write_reaches_a_child_whose_input_is_buffered_as_on_Windows()
    {
        var received = new MemoryStream();
        using var child = new BufferedChild(received);

        child.Input.Write("one\n"u8);
        Assert.Equal("one\n"u8.ToArray(), received.ToArray());

        child.Input.WriteByte((byte)'2');
        Assert.Equal("one\n2"u8.ToArray(), received.ToArray());

        child.Input.Dispose();
        Assert.False(received.CanWrite);
    }

    private sealed class BufferedChild(Stream received) : ChildProcess
    {
        public override Stream Output => Stream.Null;

        public override Stream Errors => Stream.Null;

        protected override Stream InputPipe { get; } = new BufferedStream(received);

        public override int ForwardOutput(Action<ReadOnlySpan<byte>> write, LateOutputPolicy lateOutput) => 0;

        public override int Wait() => 0;

        public override void Stop() { }

        public override void Dispose() { }
    }
}
