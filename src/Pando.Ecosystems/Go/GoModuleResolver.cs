using Pando.Ecosystems.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>Says which required modules come from a folder in the repository, and not from a proxy.</summary>
internal sealed class GoModuleResolver
{
    private readonly FileFinder _files;
    private readonly ILookup<string?, WorkspacePath> _membersByModulePath;
    private readonly ILookup<string, (WorkspacePath File, GoReplacement Replacement)> _replacements;

    private GoModuleResolver(
        FileFinder files,
        ILookup<string?, WorkspacePath> membersByModulePath,
        ILookup<string, (WorkspacePath File, GoReplacement Replacement)> replacements
    )
    {
        _files = files;
        _membersByModulePath = membersByModulePath;
        _replacements = replacements;
    }

    /// <summary>Creates the resolver that go would use when it works on this module.</summary>
    public static GoModuleResolver Load(
        GoFileCache goFiles,
        FileFinder files,
        WorkspacePath manifest,
        GoWorkspace? workspace
    )
    {
        // In a workspace, the replacements of go.work take precedence over those of its members.
        WorkspacePath[] replacingFiles = workspace is null ? [manifest] : [workspace.Path, .. workspace.Members];
        var replacements = replacingFiles
            .SelectMany(path => GetReplacements(goFiles.Read(path)).Select(replacement => (path, replacement)))
            .ToLookup(pair => pair.replacement.ModulePath);

        var members = (workspace?.Members ?? []).ToLookup(member => goFiles.Read(member)?.ModulePath);
        return new GoModuleResolver(files, members, replacements);
    }

    /// <summary>The manifest that a required module is taken from, or null if it is not local.</summary>
    public WorkspacePath? Resolve(PackageReference required)
    {
        // A member of the workspace takes precedence over any replacement. Of two with one path, the first wins.
        if (_membersByModulePath.Contains(required.Name))
            return _membersByModulePath[required.Name].First();

        foreach (var (file, replacement) in _replacements[required.Name])
        {
            if (replacement.Version is not null && replacement.Version != required.Version)
                continue;

            // The first replacement that applies decides. One with no folder names another module from a proxy.
            if (replacement.Folder is null)
                return null;

            return _files.GetManifest(_files.Root.Resolve(file.Parent, replacement.Folder));
        }

        return null;
    }

    /// <summary>The local modules among those that a <c>go.mod</c> requires.</summary>
    public IEnumerable<PathReference> FindLocalRequirements(GoFile? file)
    {
        foreach (var required in file?.Requirements ?? [])
        {
            if (Resolve(required) is { } manifest)
                yield return new PathReference(required.Name, manifest);
        }
    }

    /// <summary>A file's replacements by precedence: that of one version comes before that of all versions.</summary>
    private static IEnumerable<GoReplacement> GetReplacements(GoFile? file) =>
        (file?.Replacements ?? []).OrderBy(replacement => replacement.Version is null);
}
