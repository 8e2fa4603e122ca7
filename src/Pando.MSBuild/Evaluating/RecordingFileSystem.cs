using System.Collections.Concurrent;
using Microsoft.Build.FileSystem;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Records each path whose existence an evaluation asks about. A file that appears there later changes the project.
/// </summary>
internal sealed class RecordingFileSystem : MSBuildFileSystemBase
{
    [ThreadStatic]
    private static HashSet<string>? _probes;

    private readonly ConcurrentDictionary<string, bool> _fileExists = new();

    /// <summary>
    /// Returns a new set, which collects each path that evaluations on this thread ask about from now on.
    /// </summary>
    public static HashSet<string> StartRecording()
    {
        _probes = [];
        return _probes;
    }

    public override bool FileExists(string path)
    {
        _probes?.Add(path);
        return _fileExists.GetOrAdd(path, File.Exists);
    }

    public override bool FileOrDirectoryExists(string path) => FileExists(path) || Directory.Exists(path);
}
