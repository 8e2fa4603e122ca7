using Pando.Platform;

namespace Pando.Tests.Units;

public class ArchitectureTests
{
    [Fact]
    public void Every_type_is_internal() => Assert.Empty(typeof(Checkout).Assembly.GetExportedTypes());

    
}
