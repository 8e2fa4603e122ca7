using Pando.Ecosystems.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Common;

public class FileFinderTests
{
    [Fact]
    public void A_manifest_may_be_in_another_case_where_the_disk_ignores_case()
    {
        var finder = new FileFinder(new FakeDisk().OpenCheckout(), "Cargo.toml");

        Assert.Equal(PathCase.IsIgnored, finder.IsManifest("cargo.toml"));
    }
}
