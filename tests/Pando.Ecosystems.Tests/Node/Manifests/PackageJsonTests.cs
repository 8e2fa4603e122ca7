using System.Text;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Projects;

namespace Pando.Ecosystems.Tests.Node.Manifests;

public class PackageJsonTests
{
    [Theory]
    [InlineData("package.json", "\uFEFF{\r\n\"name\": \"app\", // why\r\n\"dependencies\": {\"lib\": \"2\",}\r\n}")]
    [InlineData("package.json5", "{name: 'a\\x70p', size: 0xFF, /* why */ dependencies: {lib: '2'}}")]
    [InlineData("package.yaml", "\uFEFFname: app\r\ndependencies:\r\n  lib: 2\r\n")]
    public void Each_format_gives_the_same_fields(string path, string text)
    {
        var manifest = NodeRepo.ParseManifest(text, path);

        Assert.Null(manifest.Problem);
        Assert.Equal("app", manifest.Name);
        Assert.Equal([new("lib", "2")], manifest.Dependencies);
    }

    [Fact]
    public void A_manifest_in_UTF_16_is_read()
    {
        var content = Encoding.Unicode.GetBytes("\uFEFF{\"name\": \"app\"}");

        Assert.Equal("app", new PackageJson(new("package.json"), content).Name);
    }

    [Fact]
    public void An_invalid_manifest_keeps_its_name_and_gives_the_line()
    {
        var manifest = NodeRepo.ParseManifest("{\"name\": \"app\",\n\"workspaces\": oops}");

        Assert.Equal("app", manifest.Name);
        Assert.True(manifest.HasUnreadableWorkspaces);
        Assert.StartsWith("package.json:2: this is not valid JSON.", manifest.Problem);
    }

    [Theory]
    [InlineData("package.json", "package.json: it must hold a JSON object.")]
    [InlineData("package.yaml", "package.yaml: it must hold a map.")]
    public void A_list_is_not_a_manifest(string path, string problem) =>
        Assert.Equal(problem, NodeRepo.ParseManifest("[]", path).Problem);

    [Fact]
    public void A_dependency_under_several_keys_has_its_first_range_and_strongest_kind()
    {
        var manifest = NodeRepo.ParseManifest(
            """
            {
              "peerDependencies": {"required": "9", "tested": "9", "peer": "9"},
              "optionalDependencies": {"optional": "9"},
              "devDependencies": {"required": "2", "tested": "2", "optional": "2", "tool": "2"},
              "dependencies": {"required": "1"}
            }
            """
        );

        var weakDependencies = new Dictionary<string, ReferenceKind>
        {
            ["tested"] = ReferenceKind.Peer,
            ["tool"] = ReferenceKind.Development,
            ["peer"] = ReferenceKind.Peer,
        };
        Assert.Equal(weakDependencies, manifest.WeakDependencies);
        Assert.Equal(["peer"], manifest.PeerOnlyDependencies);
        Assert.Equal("1", manifest.Dependencies["required"]);
    }

    [Theory]
    [InlineData("""{"workspaces": ["a", "b/*"]}""", new[] { "a", "b/*" })]
    [InlineData("""{"workspaces": {"packages": ["a"]}}""", new[] { "a" })]
    [InlineData("""{"workspaces": []}""", null)]
    public void Workspace_patterns_are_a_list_or_an_object(string text, string[]? patterns) =>
        Assert.Equal(patterns, NodeRepo.ParseManifest(text).WorkspacePatterns);

    [Fact]
    public void A_single_program_is_named_after_the_package_without_its_scope() =>
        Assert.Equal([new("cli", "x.js")], NodeRepo.ParseManifest("""{"name": "@s/cli", "bin": "x.js"}""").Programs);

    [Fact]
    public void A_range_in_devEngines_declares_its_lowest_version()
    {
        var text = """{"devEngines": {"packageManager": {"name": "yarn", "version": ">=4.1.0"}}}""";

        Assert.Equal("yarn@4.1.0", NodeRepo.ParseManifest(text).PackageManager);
    }

    [Theory]
    [InlineData("{a: 'it\\'s \"x\"'}", "{\"a\": \"it's \\\"x\\\"\"}")]
    [InlineData("[+1, .5, 0xFF, NaN]", "[1, 0.5, \"0xFF\", \"NaN\"]")]
    [InlineData("'one \\\r\ntwo' // it's a: comment", "\"one two\" // it's a: comment")]
    public void Json5_is_rewritten_as_JSON(string json5, string json) => Assert.Equal(json, Json5.ToJson(json5));
}
