using Pando.Features.Checks;
using Pando.Platform;

namespace Pando.Features.Tests.Checks;

public class CheckManifestTests
{
    private readonly CheckManifest _manifest = new("checks.txt", isOneProject: false);

    [Fact]
    public void Results_are_read_in_any_letter_case_and_with_CRLF()
    {
        _manifest.AddLines("pass a:tests\r\n\r\nFAIL  my check\r\nSkip b:docs");

        Assert.Equal("PASS a:tests\nFAIL my check\nSKIP b:docs\n", _manifest.ToString());
        Assert.Equal(["my check"], _manifest.FindFailuresOfRemovedChecks([]));
    }

    [Theory]
    [InlineData("PASS")]
    [InlineData("1 a:tests")]
    public void A_bad_line_is_reported_with_its_number(string line)
    {
        var error = Assert.Throws<UsageException>(() => _manifest.AddLines($"PASS a\n\n{line}"));

        Assert.StartsWith("checks.txt:3: each line of a manifest is PASS, FAIL or SKIP", error.Message);
    }
}
