using System.Text.Json;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>The parts of the <c>tsconfig.json</c> format that several of its readers need.</summary>
internal static class TypeScriptConfig
{
    public const string FileName = "tsconfig.json";

    private const string ConfigDirVariable = "${configDir}";

    /// <summary>Lists the paths under <c>references</c>, as they are written.</summary>
    public static IEnumerable<string> ListReferences(JsonElement config) =>
        config.Get("references").Items.Select(reference => reference.Get("path").Text).OfType<string>();

    /// <summary>Resolves a path among the compiler options.</summary>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="path">The path, as it is written.</param>
    /// <param name="baseFolder">Where it starts, which is usually the folder of the file that sets it.</param>
    /// <param name="mainConfig">
    /// The config that the compiler was given. A path that starts with <c>${configDir}</c> starts in its folder.
    /// </param>
    public static WorkspacePath ResolvePath(
        WorkspaceRoot root,
        string path,
        WorkspacePath baseFolder,
        WorkspacePath mainConfig
    )
    {
        if (path.StartsWith(ConfigDirVariable, StringComparison.Ordinal))
            return mainConfig.Parent.Join(path[ConfigDirVariable.Length..]);
        return root.Resolve(baseFolder, path);
    }
}
