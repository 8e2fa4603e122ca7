using Pando.Ecosystems.Common;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>Reads <c>go.mod</c> and <c>go.work</c> files, each once.</summary>
internal sealed class GoFileCache(FileFinder files)
{
    private readonly Dictionary<WorkspacePath, GoFile?> _parsed = [];

    /// <summary>Returns null if there is no such file.</summary>
    public GoFile? Read(WorkspacePath path)
    {
        if (!_parsed.TryGetValue(path, out var file))
        {
            file = files.Root.TryRead(path) is { } content ? GoFile.Parse(path.Value, content) : null;
            _parsed[path] = file;
        }

        return file;
    }

    /// <summary>Finds the nearest <c>go.work</c>, from a folder upwards.</summary>
    public GoWorkspace? FindWorkspace(WorkspacePath folder)
    {
        foreach (var path in files.GetSearchPaths(folder, [GoWorkspace.FileName]))
        {
            if (Read(path) is not { } file)
                continue;

            var members = file.UsedFolders.Select(used => files.GetManifest(files.Root.Resolve(path.Parent, used)));
            return new GoWorkspace(path, [.. members], file.Problem);
        }

        return null;
    }
}
