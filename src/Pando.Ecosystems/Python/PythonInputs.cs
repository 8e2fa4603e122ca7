using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Python;

/// <summary>Finds what a Python project reads beside the files of its own folder.</summary>
internal static class PythonInputs
{
    /// <summary>The files that tools look for, from the project's folder upwards.</summary>
    private static readonly string[] SettingsFiles =
    [
        ".python-version",
        "uv.toml",
        "poetry.toml",
        "ruff.toml",
        ".ruff.toml",
        "pytest.ini",
        "conftest.py",
        "tox.ini",
        "setup.cfg",
        "mypy.ini",
        ".mypy.ini",
        "pyrightconfig.json",
        ".bandit",
    ];

    public static ExternalInputs Find(
        FileFinder files,
        PyProject project,
        FileGroup sources,
        ResolvedRequirements requirements,
        UvLockSlice lockSlice
    )
    {
        var otherFiles = files
            .GetSearchPaths(project.Folder, SettingsFiles)
            .Concat(project.Dependencies.RequirementFiles)
            .Concat(requirements.FindArchives());

        string[] requiredNames = [.. requirements.Names];
        var manifestsAbove = files.WalkUp(project.Folder).Skip(1).Select(files.GetManifest);
        var manifestSlices = manifestsAbove.Select(manifest => new TomlSlice(manifest, requiredNames, tree =>
            SelectInheritedValues(tree, requiredNames)
        ));

        return new ExternalInputs([sources, new FileGroup(otherFiles)], [lockSlice, .. manifestSlices]);
    }

    /// <summary>
    /// Picks the values of a manifest that apply to a project below it: the settings of tools, the dependency groups,
    /// the workspace's Python version, and the <c>tool.uv.sources</c> of that project's own requirements.
    /// </summary>
    private static IEnumerable<TomlValue> SelectInheritedValues(ConfigNode tree, string[] requiredNames)
    {
        static bool IsPackagingTool(string tool) => tool is "uv" or "poetry" or "hatch" or "setuptools" or "pando";
        bool IsRequired(string name) => requiredNames.Contains(Requirement.NormalizeName(name));

        var uv = tree["tool"]?["uv"];
        var workspacePython = uv?["workspace"] is null ? null : tree["project"]?["requires-python"];
        return
        [
            .. TomlValue.PickFromTable(tree["tool"], "tool.", tool => !IsPackagingTool(tool)),
            .. TomlValue.PickFromTable(uv, "tool.uv.", key => key is not ("workspace" or "sources")),
            .. TomlValue.PickFromTable(uv?["sources"], "tool.uv.sources.", IsRequired),
            new TomlValue("dependency-groups", tree["dependency-groups"]),
            new TomlValue("project.requires-python", workspacePython),
        ];
    }
}
