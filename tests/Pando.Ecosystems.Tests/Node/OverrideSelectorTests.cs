using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Manifests;

namespace Pando.Ecosystems.Tests.Node;

public class OverrideSelectorTests
{
    [Theory]
    [InlineData("@s/lib@>=2", "^2.1.0", true)]
    [InlineData("@s/lib@>=2", "^1.0.0", false)]
    [InlineData("@s/lib@>1.0.0 <1.2", "1.0.0", false)]
    [InlineData("@s/lib@1", "workspace:*", false)]
    [InlineData("@s/app@>=3>@s/lib@>1", "*", true)]
    [InlineData("@s/app@2>@s/lib", "*", false)]
    [InlineData("other>@s/lib", "*", false)]
    public void A_selector_applies_where_its_ranges_overlap(string selector, string asked, bool applies)
    {
        var overrides = new Overrides();
        overrides.AddPnpm(JsonParser.Parse(new("test", $$"""{"{{selector}}": "9"}""")));
        var app = new PackageJson(new("package.json"), [.. """{"name": "@s/app", "version": "3.0.0"}"""u8]);
        Assert.Equal(applies ? "9" : null, overrides.Find(app, "@s/lib", asked));
    }
}
