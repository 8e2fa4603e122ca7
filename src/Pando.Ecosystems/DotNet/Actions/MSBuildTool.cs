using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>What the key of a .NET task says already about the files that MSBuild and the SDK read.</summary>
internal sealed class MSBuildTool(Sdk sdk, WorkspaceRoot root, Evaluation evaluation, bool keysCommit)
    : MSBuildRoles(sdk, root),
        IKnownTool
{
    private readonly string _dotNetFolder = Path.GetDirectoryName(Path.GetDirectoryName(sdk.Folder))!;

    /// <summary>The user's global tools may lie beside the SDK, and no key holds those.</summary>
    public IEnumerable<string> KeyedFolders =>
        Disk.List(_dotNetFolder)
            .Where(entry => entry.Name != "tools")
            .Select(entry => Path.Join(_dotNetFolder, entry.Name))
            .Concat(PackageFiles.ReadFolders(evaluation));

    public bool KeysCommit => keysCommit;

    /// <summary>
    /// The evaluation has found those of these files that matter, and often just a part of one does. Source Link reads
    /// those of git.
    /// </summary>
    public bool IsOwnFile(WorkspacePath path)
    {
        var name = path.Name.ToString().ToLowerInvariant();
        var extension = Path.GetExtension(name);
        return name is "global.json" or "nuget.config" or "packages.lock.json" or "dotnet-tools.json"
            || name is ".gitignore" or ".gitmodules" or "head"
            || extension is ".props" or ".targets" or ".user" or ".rsp" or ".editorconfig" or ".globalconfig"
            || extension is ".sln" or ".slnx" or ".slnf"
            || extension.EndsWith("proj", StringComparison.Ordinal);
    }
}
