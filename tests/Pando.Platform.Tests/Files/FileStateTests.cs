using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class FileStateTests
{
    [Fact]
    public void A_state_prints_its_stamp_and_its_digest()
    {
        var state = new FileState(Stamp: default, Digest.Compute("content"));

        Assert.Equal($"FileState {{ Stamp = {state.Stamp}, Digest = {state.Digest} }}", state.ToString());
    }
}
