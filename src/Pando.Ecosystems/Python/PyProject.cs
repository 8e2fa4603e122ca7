using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>What pando reads from a <c>pyproject.toml</c>.</summary>
internal sealed class PyProject(WorkspaceRoot root, WorkspacePath path, TomlFile file)
{
    public WorkspacePath Path => path;

    public WorkspacePath Folder => path.Parent;

    public string FullPath => root.Absolute(path);

    public TomlFile File => file;

    public ConfigNode? Tool => file.Tree["tool"];

    public string? Name => file.Problem is null ? Field("name") : file.NameInText;

    /// <summary>Whether it describes something to build or install, and not only a workspace or the settings of tools.</summary>
    public bool IsPackage =>
        file.Problem is not null || (file.Tree["project"] ?? Tool?["poetry"] ?? file.Tree["build-system"]) is not null;

    public bool ListsMembers =>
        Tool?["uv"]?["workspace"] is not null
        || (file.Problem is not null && file.Text.Contains("tool.uv.workspace", StringComparison.Ordinal));

    /// <summary>The files that setuptools reads its dependencies from.</summary>
    public IEnumerable<WorkspacePath> RequirementFiles =>
        Tool?["setuptools"]?["dynamic"] is not { } dynamic
            ? []
            : Values(dynamic["optional-dependencies"])
                .Append(dynamic["dependencies"])
                .Select(source => source?["file"])
                .OfType<ConfigNode>()
                .SelectMany(files => files.Text is { } one ? [one] : files.Texts)
                .Select(written => root.Resolve(Folder, written));

    /// <summary>Its dependencies for every purpose but building it.</summary>
    public List<Requirement> Requirements => field ??= ReadRequirements();

    public IEnumerable<Requirement> BuildRequirements => Parse(file.Tree["build-system"]?["requires"]?.Texts ?? []);

    /// <summary>The crates that maturin or setuptools-rust compiles for it.</summary>
    public IEnumerable<WorkspacePath> Crates =>
        (
            BuildRequirements.Any(requirement => requirement.Name == "maturin")
                ? [Tool?["maturin"]?["manifest-path"]?.Text]
                : Array.Empty<string?>()
        )
            .Concat(
                Values(Tool?["setuptools-rust"]).SelectMany(list => list!.Items).Select(module => module["path"]?.Text)
            )
            .Select(written => root.Resolve(Folder, written ?? "Cargo.toml"));

    /// <summary>The folders that its packages may be imported from.</summary>
    public IEnumerable<WorkspacePath> ImportRoots =>
        (Tool?["poetry"]?["packages"]?.Items ?? [])
            .Select(package => package["from"]?.Text)
            .Concat(Tool?["setuptools"]?["packages"]?["find"]?["where"]?.Texts ?? [])
            .Append(Tool?["setuptools"]?["package-dir"]?[""]?.Text)
            .Concat(
                (Tool?["hatch"]?["build"]?["targets"]?["wheel"]?["packages"]?.Texts ?? []).Select(package =>
                    package + "/.."
                )
            )
            .Append(Tool?["uv"]?["build-backend"]?["module-root"]?.Text)
            .OfType<string>()
            .Concat(["src", "."])
            .Select(written => root.Resolve(Folder, written))
            .Distinct();

    /// <summary>The dependency groups that uv installs unasked.</summary>
    public IEnumerable<string> DefaultGroups =>
        Groups
            .Select(group => group.Name)
            .Distinct()
            .Where(name =>
                Tool?["uv"]?["default-groups"] is not { } chosen
                    ? name == "dev"
                    : chosen.Text == "all" || chosen.Texts.Select(Requirement.Normalize).Contains(name)
            );

    private IEnumerable<(string Name, ConfigNode List)> Groups =>
        (file.Tree["dependency-groups"]?.Entries ?? [])
            .Select(group => (Requirement.Normalize(group.Key), group.Value))
            .Concat(Tool?["uv"]?["dev-dependencies"] is { } dev ? [("dev", dev)] : []);

    public string? Field(string key) => (file.Tree["project"]?[key] ?? Tool?["poetry"]?[key])?.Text;

    public bool Requires(string name) => Requirements.Exists(requirement => requirement.Name == name);

    /// <summary>A dependency group that requires a package; a default one, if there is such.</summary>
    public string? GroupWith(string name) =>
        Groups
            .Where(group => Holds(group.List, name))
            .Select(group => group.Name)
            .OrderByDescending(DefaultGroups.Contains)
            .FirstOrDefault();

    public string? ExtraWith(string name) =>
        (file.Tree["project"]?["optional-dependencies"]?.Entries ?? [])
            .Where(extra => Holds(extra.Value, name))
            .Select(extra => extra.Key)
            .FirstOrDefault();

    /// <summary>Whether a manifest is a member of the uv workspace that this one is the root of.</summary>
    public bool Lists(WorkspacePath manifest)
    {
        GlobSet Patterns(string key, string ending) =>
            GlobSet.Parse(
                Folder,
                [.. (Tool?["uv"]?["workspace"]?[key]?.Texts ?? []).Select(pattern => pattern.TrimEnd('/') + ending)]
            );
        return manifest == path
            || file.Problem is not null
            || (
                Patterns("members", "/" + PythonEcosystem.FileName).Matches(manifest)
                && !Patterns("exclude", "/**").Matches(manifest)
            );
    }

    /// <summary>The entries of <c>tool.uv.sources</c> for a name. There are several where markers choose between them.</summary>
    public List<ConfigNode> Sources(string name) =>
        [
            .. (Tool?["uv"]?["sources"]?.Entries ?? [])
                .Where(entry => Requirement.Normalize(entry.Key) == name)
                .SelectMany(entry => entry.Value is ListNode ? entry.Value.Items : [entry.Value]),
        ];

    private static IEnumerable<ConfigNode?> Values(ConfigNode? table) =>
        (table?.Entries ?? []).Select(entry => entry.Value);

    private static bool Holds(ConfigNode list, string name) =>
        Parse(list.Texts).Any(requirement => requirement.Name == name);

    private static IEnumerable<Requirement> Parse(IEnumerable<string> lines) =>
        lines.Select(Requirement.Parse).OfType<Requirement>();

    private List<Requirement> ReadRequirements()
    {
        // Hatch's hooks hold the lists of a project whose dependencies are dynamic.
        var lists = Values(Tool?["hatch"]?["metadata"]?["hooks"])
            .Prepend(file.Tree["project"])
            .SelectMany(table => Values(table?["optional-dependencies"]).Prepend(table?["dependencies"]))
            .Concat(Values(file.Tree["dependency-groups"]))
            .Concat(Values(Tool?["pdm"]?["dev-dependencies"]))
            .Append(Tool?["uv"]?["dev-dependencies"]);
        var lines = lists
            .SelectMany(list => list?.Texts ?? [])
            .Concat(RequirementFiles.SelectMany(listed => (TextFile.TryRead(root.Absolute(listed)) ?? "").Split('\n')));
        var poetry = Tool?["poetry"];
        var tables = Values(poetry?["group"])
            .Prepend(poetry)
            .Select(group => group?["dependencies"])
            .Append(poetry?["dev-dependencies"]);
        return
        [
            .. Parse(lines.Select(line => line.Trim()))
                .Concat(tables.SelectMany(table => table?.Entries ?? []).SelectMany(Requirement.FromPoetry))
                .Distinct(),
        ];
    }
}
