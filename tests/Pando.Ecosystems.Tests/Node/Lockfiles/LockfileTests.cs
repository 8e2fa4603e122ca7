using System.Text;
using Pando.Ecosystems.Node.Lockfiles;
using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Ecosystems.Tests.Node.Lockfiles;

/// <summary>In each sample, p/app depends on the member lib and on @s/ui, which needs the older of two utils.</summary>
public class LockfileTests
{
    private const string AppManifest = """{"dependencies": {"@s/ui": "^1.0.0", "lib": "*"}}""";

    private const string Npm = """
        {"lockfileVersion": 3, "packages": {
          "": {"workspaces": ["p/*"]},
          "node_modules/lib": {"link": true, "resolved": "p/lib"},
          "node_modules/@s/ui": {"version": "1.1.0", "integrity": "sum-ui", "dependencies": {"util": "^1"}},
          "node_modules/@s/ui/node_modules/util": {"version": "1.5.0", "integrity": "sum-used"},
          "node_modules/util": {"version": "2.0.0", "integrity": "sum-unused"}
        }}
        """;

    private const string Pnpm9 = """
        lockfileVersion: '9.0'
        importers:
          p/app:
            dependencies:
              '@s/ui': {specifier: ^1.0.0, version: 1.1.0(util@1.5.0)}
              lib: {specifier: '*', version: 'link:../lib'}
        packages:
          '@s/ui@1.1.0': {resolution: {integrity: sum-ui}}
          util@1.5.0: {resolution: {integrity: sum-used}}
          util@2.0.0: {resolution: {integrity: sum-unused}}
        snapshots:
          '@s/ui@1.1.0(util@1.5.0)': {dependencies: {util: 1.5.0}}
          util@1.5.0: {}
          util@2.0.0: {}
        """;

    private const string Pnpm6 = """
        lockfileVersion: '6.0'
        importers:
          p/app:
            dependencies:
              '@s/ui': {specifier: ^1.0.0, version: 1.1.0}
        packages:
          /@s/ui@1.1.0: {resolution: {integrity: sum-ui}, dependencies: {alias: /util@1.5.0}}
          /util@1.5.0: {resolution: {integrity: sum-used}}
          /util@2.0.0: {resolution: {integrity: sum-unused}}
        """;

    private const string YarnClassic = """
        # yarn lockfile v1

        "@s/ui@1.1.0", "@s/ui@^1.0.0":
          version "1.1.0"
          integrity sum-ui
          dependencies:
            util "^1"

        util@^1:
          version "1.5.0"
          integrity sum-used

        util@^2:
          version "2.0.0"
          integrity sum-unused
        """;

    private const string YarnBerry = """
        # A comment comes first.
        __metadata:
          version: 8
        "app@workspace:p/app":
          resolution: "app@workspace:p/app"
          dependencies: {"@s/ui": "npm:^1.0.0", lib: "npm:*"}
        "lib@npm:*, lib@workspace:p/lib":
          resolution: "lib@workspace:p/lib"
        "@s/ui@npm:^1.0.0":
          version: 1.1.0
          resolution: "@s/ui@npm:1.1.0"
          dependencies: {util: ^1}
        "util@npm:^1": {version: 1.5.0, resolution: "util@npm:1.5.0", checksum: sum-used}
        "util@npm:^2": {version: 2.0.0, resolution: "util@npm:2.0.0", checksum: sum-unused}
        """;

    public static TheoryData<string, string> Samples =>
        new()
        {
            { "package-lock.json", Npm },
            { "pnpm-lock.yaml", Pnpm9 },
            { "pnpm-lock.yaml", Pnpm6 },
            { "yarn.lock", YarnClassic },
            { "yarn.lock", YarnBerry },
        };

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_package_gets_only_the_copies_that_it_reaches(string fileName, string text) =>
        Assert.Equal(["@s/ui 1.1.0", "util 1.5.0"], ListInstalled(fileName, text));

    [WindowsTheory]
    [MemberData(nameof(Samples))]
    public void On_Windows_the_case_of_a_folder_changes_nothing(string fileName, string text)
    {
        var nested = text.Replace("\"node_modules/@s/ui", "\"p/app/node_modules/@s/ui");

        Assert.Equal(Hash(fileName, text), Hash(fileName, nested.Replace("p/app", "P/App")));
    }

    [Theory]
    [MemberData(nameof(Samples))]
    public void A_byte_order_mark_and_CRLF_change_nothing(string fileName, string text) =>
        Assert.Equal(Hash(fileName, text), Hash(fileName, "\uFEFF" + text.ReplaceLineEndings("\r\n")));

    [Theory]
    [MemberData(nameof(Samples))]
    public void Only_the_checksum_of_a_used_copy_changes_the_hash(string fileName, string text)
    {
        Assert.Equal(Hash(fileName, text), Hash(fileName, text.Replace("sum-unused", "changed")));
        Assert.NotEqual(Hash(fileName, text), Hash(fileName, text.Replace("sum-used", "changed")));
    }

    [Theory]
    [InlineData("package-lock.json", "{\n oops", "line 2 is not valid JSON")]
    [InlineData("npm-shrinkwrap.json", """{"dependencies": {}}""", "it is older than lockfile version 2")]
    [InlineData("pnpm-lock.yaml", "lockfileVersion: 5.4", "its version, 5.4, is not one that pando reads")]
    [InlineData("pnpm-lock.yaml", "packages: {}", "its version, none, is not one that pando reads")]
    [InlineData("pnpm-lock.yaml", "a: 1\na: 2", "line 2 is not valid YAML")]
    [InlineData("yarn.lock", "a@1:\n  version \"1\"\n<<<<<<< HEAD", "line 3 is not in Yarn's format")]
    [InlineData("yarn.lock", "__metadata: {}\na@1: {version: 1}", "a@1 has no resolution")]
    [InlineData("bun.lock", "{}", "pando does not read this format")]
    public void A_lockfile_that_cannot_be_read_says_why(string fileName, string text, string reason)
    {
        var error = Assert.Throws<FormatException>(() => Lockfile.Parse(fileName, Encoding.UTF8.GetBytes(text)));

        Assert.Equal(reason, error.Message);
    }

    [Fact]
    public void Pnpm_refuses_a_dependency_that_has_no_entry()
    {
        var text = Pnpm9.Replace("{util: 1.5.0}", "{util: 1.6.0}");

        var error = Assert.Throws<FormatException>(() => ListInstalled("pnpm-lock.yaml", text));

        Assert.Equal("it has no entry for util@1.6.0", error.Message);
    }

    [Fact]
    public void A_patch_in_pnpm_changes_the_hash()
    {
        var patched = Pnpm9 + "\npatchedDependencies: {util: some-hash}";

        Assert.NotEqual(Hash("pnpm-lock.yaml", Pnpm9), Hash("pnpm-lock.yaml", patched));
    }

    [Fact]
    public void A_patched_copy_in_Yarn_2_counts_beside_the_original()
    {
        var patch = """ "util@patch:util#fix": {version: 1.5.0, resolution: "util@patch:util#fix"} """;

        Assert.NotEqual(Hash("yarn.lock", YarnBerry), Hash("yarn.lock", $"{YarnBerry}\n{patch.Trim()}"));
    }

    [Theory]
    [InlineData(YarnClassic, "util \"^1\"", "util \">=1\"")]
    [InlineData(YarnBerry, "{util: ^1}", "{util: '>=1'}")]
    public void In_Yarn_a_range_with_no_entry_may_get_any_copy(string text, string locked, string unlocked) =>
        Assert.Equal(["@s/ui 1.1.0", "util 1.5.0, 2.0.0"], ListInstalled("yarn.lock", text.Replace(locked, unlocked)));

    [Fact]
    public void In_npm_a_linked_folder_that_is_not_a_member_brings_its_dependencies()
    {
        var text = """
            {"packages": {
              "node_modules/lib": {"link": true, "resolved": "vendor/lib"},
              "vendor/lib": {"dependencies": {"util": "^2"}},
              "node_modules/util": {"version": "2.0.0"}
            }}
            """;

        Assert.Equal(["lib ", "util 2.0.0"], ListInstalled("package-lock.json", text));
    }

    private static string[] ListInstalled(string fileName, string text) =>
        [.. ReadParts(fileName, text).Select(part => $"{part.Name} {part.DisplayValue}")];

    private static Digest Hash(string fileName, string text) => ReadParts(fileName, text).ComputeHash();

    private static KeyParts ReadParts(string fileName, string text)
    {
        var lockfile = Lockfile.Parse(fileName, Encoding.UTF8.GetBytes(text));
        var dependencies = lockfile.GetDirectDependencies(new("p/app"), NodeRepo.ParseManifest(AppManifest));

        var parts = new KeyParts();
        LockfileSlice.AddWithDependencies([.. dependencies], parts);
        return parts;
    }
}
