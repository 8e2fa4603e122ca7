using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>One build folder and one dependency folder for the whole tree, given to each tool through its own setting.</summary>
internal sealed class SharedPaths(ConfigNode? node, WorkspaceRoot root)
{
    /// <summary>Where the config sets them.</summary>
    public SourceLocation Place => node!.Place;

    public WorkspacePath? Dependencies => Folder("dependencies");

    public IEnumerable<WorkspacePath> Folders => new[] { Folder("build"), Dependencies }.OfType<WorkspacePath>();

    /// <summary>For every task, so that a command of the user's own finds the same folders as a built-in task.</summary>
    public IReadOnlyList<(string Name, string Value)> Variables =>
        field ??= [
            .. new[]
            {
                ("MIX_BUILD_ROOT", BuildOf("mix")),
                ("MIX_DEPS_PATH", Dependencies),
                ("CARGO_TARGET_DIR", BuildOf("cargo")),
                ("ArtifactsPath", BuildOf("dotnet")),
            }
                .Where(variable => variable.Item2 is not null)
                .Select(variable => (variable.Item1, root.Absolute(variable.Item2!.Value))),
        ];

    /// <summary>Each kind has a part of its own, since <c>cargo clean</c> empties the whole of its folder.</summary>
    public WorkspacePath? BuildOf(string kind) => Folder("build")?.Child(kind);

    private WorkspacePath? Folder(string key) =>
        node?[key] is not { Text: { } written } value ? null
        : root.ResolveFolder(WorkspacePath.Root, written) is var folder && !folder.IsRoot && folder.Name is not ".."
            ? folder
        : throw value.Place.Error(
            $"'{key}' must be a folder of its own, such as .{key}, and not one that holds the workspace."
        );
}
