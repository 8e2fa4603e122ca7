using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>
/// The dependencies in a <c>pyproject.toml</c>, in the standard tables and in those of each tool. An "extra" is an
/// optional list that the package's users can ask for. A "group" is a list for its developers, and is not published.
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="folder">The manifest's folder.</param>
/// <param name="tree">The parsed manifest.</param>
internal sealed class PyProjectDependencies(WorkspaceRoot root, WorkspacePath folder, ConfigNode tree)
{
    private const string DevGroup = "dev";

    /// <summary>Its dependencies for every purpose but building it.</summary>
    public List<Requirement> Requirements => field ??= ReadRequirements();

    public IEnumerable<Requirement> BuildRequirements => ParseLines(tree["build-system"]?["requires"]?.Texts ?? []);

    /// <summary>
    /// The files that setuptools reads the dependencies from, as in <c>dependencies = { file = ["base.txt"] }</c>.
    /// </summary>
    public IEnumerable<WorkspacePath> RequirementFiles
    {
        get
        {
            var dynamicFields = Tool?["setuptools"]?["dynamic"];
            return GetValues(dynamicFields?["optional-dependencies"])
                .Append(dynamicFields?["dependencies"])
                .Select(source => source?["file"])
                .OfType<ConfigNode>()
                .SelectMany(files => files.Text is { } onlyFile ? [onlyFile] : files.Texts)
                .Select(file => root.Resolve(folder, file));
        }
    }

    /// <summary>The dependency groups that uv installs without being asked.</summary>
    public IEnumerable<string> DefaultGroups =>
        GetGroups().Select(group => group.Name).Distinct().Where(IsDefaultGroup);

    private ConfigNode? Tool => tree["tool"];

    /// <summary>Whether the package is among the <see cref="Requirements"/>.</summary>
    /// <param name="name">A normalized name.</param>
    public bool Contains(string name) => Requirements.Exists(requirement => requirement.Name == name);

    /// <summary>The name of a dependency group that requires the package. A default group is preferred.</summary>
    public string? FindGroup(string name) =>
        GetGroups()
            .Where(group => ListContains(group.Requirements, name))
            .Select(group => group.Name)
            .OrderByDescending(IsDefaultGroup)
            .FirstOrDefault();

    /// <summary>The name of an extra that requires the package.</summary>
    public string? FindExtra(string name)
    {
        var extras = tree["project"]?["optional-dependencies"]?.Entries ?? [];
        return extras.FirstOrDefault(extra => ListContains(extra.Value, name))?.Key;
    }

    private static IEnumerable<ConfigNode?> GetValues(ConfigNode? table) =>
        (table?.Entries ?? []).Select(entry => entry.Value);

    private static bool ListContains(ConfigNode list, string name) =>
        ParseLines(list.Texts).Any(requirement => requirement.Name == name);

    private static IEnumerable<Requirement> ParseLines(IEnumerable<string> lines) =>
        lines.Select(Requirement.Parse).OfType<Requirement>();

    private IEnumerable<(string Name, ConfigNode Requirements)> GetGroups()
    {
        foreach (var group in tree["dependency-groups"]?.Entries ?? [])
            yield return (Requirement.NormalizeName(group.Key), group.Value);

        // uv treats its older list as part of the "dev" group, so that name may come twice.
        if (Tool?["uv"]?["dev-dependencies"] is { } devDependencies)
            yield return (DevGroup, devDependencies);
    }

    private bool IsDefaultGroup(string name)
    {
        if (Tool?["uv"]?["default-groups"] is not { } defaults)
            return name == DevGroup;

        return defaults.Text == "all" || defaults.Texts.Select(Requirement.NormalizeName).Contains(name);
    }

    private List<Requirement> ReadRequirements()
    {
        var linesInManifest = GetRequirementLists().SelectMany(list => list?.Texts ?? []);
        var linesInFiles = RequirementFiles.SelectMany(file => root.ReadTextOrEmpty(file).Split('\n'));
        var fromLines = ParseLines(linesInManifest.Concat(linesInFiles).Select(line => line.Trim()));

        var fromPoetry = GetPoetryTables()
            .SelectMany(table => table?.Entries ?? [])
            .SelectMany(Requirement.ParsePoetryEntry);
        return [.. fromLines.Concat(fromPoetry).Distinct()];
    }

    /// <summary>Each list of requirements in the standard syntax. A list that is not there is null.</summary>
    private List<ConfigNode?> GetRequirementLists()
    {
        // Hatch's metadata hooks hold the lists of a project whose dependencies are dynamic.
        var projectTables = GetValues(Tool?["hatch"]?["metadata"]?["hooks"]).Prepend(tree["project"]);

        var lists = new List<ConfigNode?>();
        foreach (var table in projectTables)
        {
            lists.Add(table?["dependencies"]);
            lists.AddRange(GetValues(table?["optional-dependencies"]));
        }

        lists.AddRange(GetValues(tree["dependency-groups"]));
        lists.AddRange(GetValues(Tool?["pdm"]?["dev-dependencies"]));
        lists.Add(Tool?["uv"]?["dev-dependencies"]);
        return lists;
    }

    private ConfigNode?[] GetPoetryTables()
    {
        var poetry = Tool?["poetry"];
        var groupTables = GetValues(poetry?["group"]).Select(group => group?["dependencies"]);
        return [poetry?["dependencies"], .. groupTables, poetry?["dev-dependencies"]];
    }
}
