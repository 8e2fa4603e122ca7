using Pando.Engine.Caching.Keys;

namespace Pando.Engine.Tests.Caching;

public class InputSnapshotTests
{
    [Fact]
    public void Inputs_that_can_no_longer_be_read_have_changed_even_if_there_were_none()
    {
        using var checkout = new FakeDisk().OpenCheckout();
        var stillEmpty = new InputSnapshot(files: [], dependencies: [], readAgain: () => []);
        var unreadable = new InputSnapshot(files: [], dependencies: [], readAgain: () => throw new IOException());

        Assert.Null(stillEmpty.FindOwnChange(checkout.Digests));
        Assert.NotNull(unreadable.FindOwnChange(checkout.Digests));
    }
}
