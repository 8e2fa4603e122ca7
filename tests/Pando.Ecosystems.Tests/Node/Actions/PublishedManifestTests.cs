using System.Text;
using Pando.Ecosystems.Node;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node.Actions;

/// <summary>The member lib has the version 1.2.0, and the release is 9.0.0.</summary>
public class PublishedManifestTests
{
    [Theory]
    [InlineData("dependencies", "workspace:*", "1.2.0", "9.0.0")]
    [InlineData("dependencies", "workspace:^", "^1.2.0", "^9.0.0")]
    [InlineData("dependencies", "workspace:~1.0.0", "~1.0.0", "~9.0.0")]
    [InlineData("dependencies", "file:../lib", "1.2.0", "9.0.0")]
    [InlineData("dependencies", ">=1", ">=1", "9.0.0")]
    [InlineData("peerDependencies", ">=1", ">=1", ">=1")]
    [InlineData("peerDependencies", "^1.0.0", "^1.0.0", "^9.0.0")]
    public void A_link_becomes_a_range_for_a_registry(string table, string specifier, string alone, string released)
    {
        var releasedManifests = new HashSet<WorkspacePath> { new("lib/package.json") };
        var release = new ReleaseInfo("all", "9.0.0", releasedManifests, null);

        Assert.Equal(alone, Publish(table, specifier, release: null));
        Assert.Equal(released, Publish(table, specifier, release));
    }

    [Fact]
    public void A_link_under_another_name_becomes_an_alias()
    {
        var lib = """{"name": "real", "version": "1.2.0"}""";

        Assert.Equal("npm:real@1.2.0", Publish("dependencies", "workspace:real@*", release: null, lib));
    }

    [Fact]
    public void A_member_without_a_version_cannot_be_published()
    {
        var lib = """{"name": "lib"}""";

        var error = Assert.Throws<IOException>(() => Publish("dependencies", "*", release: null, lib));

        Assert.Equal("lib/package.json needs a version, since app depends on it.", error.Message);
    }

    private static string Publish(
        string table,
        string specifier,
        ReleaseInfo? release,
        string lib = """{"name": "lib", "version": "1.2.0"}"""
    )
    {
        var text = $$"""{"name": "app", "version": "1.0.0", "{{table}}": {"lib": "{{specifier}}"} }""";
        var installation = Installation.Read(new FakeDisk().Root, WorkspacePath.Root, manifest: null);
        var app = new NodePackage(NodeRepo.ParseManifest(text, "app/package.json"), installation, isMember: true);
        app.Links["lib"] = new(NodeRepo.ParseManifest(lib, "lib/package.json"), installation, isMember: true);

        var published = new PublishedManifest(app, release).Rewrite(Encoding.UTF8.GetBytes(text));
        return new PackageJson(app.Manifest.Path, published).Dependencies["lib"];
    }
}
