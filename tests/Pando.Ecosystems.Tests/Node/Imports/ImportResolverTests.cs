using Pando.Ecosystems.Common;
using Pando.Ecosystems.Node.Imports;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

// The analyzers refuse "Imports" in the namespace of a public type, because it is a keyword of Visual Basic.
namespace Pando.Ecosystems.Tests.Node;

public class ImportResolverTests
{
    private const string Files = """
        -- tsconfig.base.json --
        {"compilerOptions": {"baseUrl": ".", "paths": {"@x/*": ["missing/*"], "@x/lib/*": ["lib/src/*"]}}}
        -- shared.js --
        import 'lib'
        -- app/package.json --
        {"name": "app", "dependencies": {"published": "^1"}, "imports": {"#db": {"node": "lib"}}}
        -- app/tsconfig.json --
        {"extends": "../tsconfig.base.json"}
        -- lib/package.json --
        {"name": "lib"}
        -- lib/src/util.ts --
        -- other/package.json --
        {"name": "published"}
        """;

    [Theory]
    [InlineData("lib/deep/path", "lib")]
    [InlineData("../lib/src/util.js", "lib")]
    [InlineData("../lib/dist/unbuilt.js", "lib")]
    [InlineData("@x/lib/util?raw", "lib")]
    [InlineData("#db", "lib")]
    [InlineData("../shared", "lib")]
    [InlineData("published", "")]
    [InlineData("./index", "")]
    [InlineData("node:fs", "")]
    public void An_import_leads_to_the_project_that_owns_its_target(string specifier, string targets)
    {
        var imports = Resolve(specifier).Imports;

        Assert.Equal(targets, string.Join(' ', imports.Select(import => import.Target.Name)));
    }

    [WindowsTheory]
    [InlineData(@"..\\lib\\src\\util.js")]
    [InlineData("../LIB/Src/Util")]
    [InlineData("@x/lib/UTIL")]
    [InlineData("../Shared")]
    public void On_Windows_a_path_may_have_backslashes_or_another_case(string specifier) =>
        Assert.Equal("lib", Assert.Single(Resolve(specifier).Imports).Target.Name);

    [Fact]
    public void The_configs_and_an_imported_file_outside_every_project_are_inputs()
    {
        var files = Resolve("../shared.js").Files.Select(file => file.Value);

        Assert.Equal(["app/tsconfig.json", "shared.js", "tsconfig.base.json"], files.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_missing_file_and_its_package_are_inputs_because_they_may_have_been_deleted()
    {
        var files = Resolve("../gone/util").Files;

        Assert.Contains(new("gone/util.ts"), files);
        Assert.Contains(new("gone/package.json"), files);
    }

    [Fact]
    public void An_invalid_config_has_no_aliases_and_gives_a_warning()
    {
        using var repo = new NodeRepo("-- tsconfig.json --\n{\n  oops");

        var aliases = new AliasFinder(repo.Checkout, _ => null).GetPathAliases(new("app/src"));

        Assert.Empty(aliases.Rules);
        Assert.StartsWith("tsconfig.json:2: this is not valid JSON, so imports", Assert.Single(repo.Disk.Warnings));
    }

    private static ProjectImports Resolve(string specifier)
    {
        using var repo = new NodeRepo($"{Files}\n-- app/index.ts --\nimport '{specifier}'");
        var workspace = new ProjectFiles(repo);
        var packagesByName = workspace.Projects.ToLookup(project => project.Name);
        var aliasFinder = new AliasFinder(repo.Checkout, _ => null);

        SourceMatch[] Scan(WorkspacePath file) =>
            [.. new ImportScanner(TextFile.Decode(repo.Checkout.Root.TryRead(file))).Scan()];

        var app = packagesByName["app"].Single();
        return new ImportResolver(repo.Checkout, workspace, packagesByName, aliasFinder, app).ResolveAll(Scan);
    }

    /// <summary>Assigns files to projects, none of which is nested in another.</summary>
    private sealed class ProjectFiles(NodeRepo repo) : IProjectFiles
    {
        public IReadOnlyList<Project> Projects { get; } =
        [.. repo.Discovery.Projects.Select(project => new Project(project.Name, project, ProjectSettings.None))];

        public IEnumerable<Project> FindOwners(WorkspacePath file) =>
            Projects.Where(project => project.Folder.Contains(file));

        public List<WorkspacePath> ListSources(Project project) =>
            [.. repo.Checkout.Sources.Listing.GetFilesUnder(project.Folder)];
    }
}
