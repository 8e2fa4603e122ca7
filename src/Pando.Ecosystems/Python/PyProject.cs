using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>What pando reads from a <c>pyproject.toml</c>.</summary>
internal sealed class PyProject(WorkspaceRoot root, WorkspacePath path, TomlFile file)
{
    public const string FileName = "pyproject.toml";

    public WorkspacePath Path => path;

    public WorkspacePath Folder => path.Parent;

    public string FullPath => root.ToAbsolute(path);

    public ConfigNode Tree => file.Tree;

    /// <summary>Why it cannot be parsed, if it cannot.</summary>
    public string? Problem => file.Problem;

    /// <summary>The <c>[tool]</c> table.</summary>
    public ConfigNode? Tool => file.Tree["tool"];

    public string? Name => Problem is null ? GetField("name") : file.FindNameInText();

    public PyProjectDependencies Dependencies { get; } = new(root, path.Parent, file.Tree);

    /// <summary>
    /// Whether it describes something to build or install, and not only a workspace or settings. A file that cannot be
    /// parsed is assumed to.
    /// </summary>
    public bool IsPackage =>
        Problem is not null || Tree["project"] is not null || Tool?["poetry"] is not null || HasBuildSystem;

    public bool HasBuildSystem => Tree["build-system"] is not null;

    public bool IsUvWorkspace => Tool?["uv"]?["workspace"] is not null || file.IsBrokenButContains("tool.uv.workspace");

    /// <summary>A value of <c>[project]</c>, or else of <c>[tool.poetry]</c>.</summary>
    public string? GetField(string key) => (Tree["project"]?[key] ?? Tool?["poetry"]?[key])?.Text;

    /// <summary>Whether it requires the tool, or has settings for it.</summary>
    public bool Uses(string tool) => Dependencies.Contains(tool) || Tool?[tool] is not null;

    /// <summary>The manifests of the Rust crates that maturin or setuptools-rust compiles for it.</summary>
    public List<WorkspacePath> FindCrates()
    {
        var manifests = new List<string?>();
        if (Dependencies.BuildRequirements.Any(requirement => requirement.Name == "maturin"))
            manifests.Add(Tool?["maturin"]?["manifest-path"]?.Text);

        foreach (var modules in Tool?["setuptools-rust"]?.Entries ?? [])
            manifests.AddRange(modules.Value.Items.Select(module => module["path"]?.Text));

        // A null stands for the tools' default, the Cargo.toml beside this file.
        return manifests.ConvertAll(manifest => root.Resolve(Folder, manifest ?? "Cargo.toml"));
    }

    /// <summary>The folders that its packages may be imported from, by the settings of any build backend.</summary>
    public IEnumerable<WorkspacePath> FindImportRoots()
    {
        var poetryPackages = Tool?["poetry"]?["packages"]?.Items ?? [];
        var hatchPackages = Tool?["hatch"]?["build"]?["targets"]?["wheel"]?["packages"]?.Texts ?? [];
        var setuptools = Tool?["setuptools"];

        // To setuptools, the package named "" is the top level. Hatch lists each package's own folder, such as src/app,
        // so the root is its parent.
        string?[] folders =
        [
            .. poetryPackages.Select(package => package["from"]?.Text),
            .. setuptools?["packages"]?["find"]?["where"]?.Texts ?? [],
            setuptools?["package-dir"]?[""]?.Text,
            .. hatchPackages.Select(package => package + "/.."),
            Tool?["uv"]?["build-backend"]?["module-root"]?.Text,
            "src",
            ".",
        ];
        return folders.OfType<string>().Select(folder => root.Resolve(Folder, folder)).Distinct();
    }

    /// <summary>Whether a manifest is a member of the uv workspace that this one is the root of.</summary>
    public bool HasMember(WorkspacePath manifest)
    {
        // If this file cannot be parsed, its list of members is unknown, so every manifest counts as one.
        if (manifest == path || Problem is not null)
            return true;

        return ParseWorkspacePatterns("members", "/" + FileName).Matches(manifest)
            && !ParseWorkspacePatterns("exclude", "/**").Matches(manifest);
    }

    /// <summary>
    /// The entries of <c>tool.uv.sources</c> for a normalized package name, which say where uv gets the package. There
    /// may be several, each for other platforms or Python versions.
    /// </summary>
    public List<ConfigNode> GetUvSources(string name)
    {
        var entries = (Tool?["uv"]?["sources"]?.Entries ?? []).Where(entry =>
            Requirement.NormalizeName(entry.Key) == name
        );
        return [.. entries.SelectMany(entry => entry.Value is ListNode ? entry.Value.Items : [entry.Value])];
    }

    private GlobSet ParseWorkspacePatterns(string key, string suffix)
    {
        var patterns = Tool?["uv"]?["workspace"]?[key]?.Texts ?? [];
        return GlobSet.Parse(Folder, [.. patterns.Select(pattern => pattern.TrimEnd('/') + suffix)]);
    }
}
