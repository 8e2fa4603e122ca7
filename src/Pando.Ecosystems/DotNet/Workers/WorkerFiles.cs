using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// Unpacks the assemblies of the worker, the child process that hosts MSBuild. They are embedded in pando. This class
/// is not thread-safe.
/// </summary>
internal sealed class WorkerFiles(Checkout checkout) : IDisposable
{
    private const string MainAssemblyName = "Pando.MSBuild.dll";

    /// <summary>The main assembly comes first.</summary>
    private static readonly Lazy<EmbeddedAssembly[]> Assemblies = new(() =>
        [ReadAssembly(MainAssemblyName), ReadAssembly("Microsoft.Build.Locator.dll")]
    );

    private string? _mainAssemblyPath;
    private string? _temporaryFolder;

    /// <summary>A hash of the main assembly. Evaluations that a different worker made are not used again.</summary>
    public static Digest Hash { get; } = Digest.Compute(Assemblies.Value[0].Content);

    /// <summary>Whether the files are in a folder that <see cref="Dispose"/> deletes.</summary>
    public bool IsTemporary => _temporaryFolder is not null;

    /// <summary>Writes the files on the first call, and returns the full path of the main assembly.</summary>
    public string EnsureUnpacked() => _mainAssemblyPath ??= Path.Join(Unpack(), MainAssemblyName);

    public void Dispose()
    {
        if (_temporaryFolder is not null)
            FileChanges.TryDeleteAll(_temporaryFolder);
    }

    private static EmbeddedAssembly ReadAssembly(string name) =>
        new(name, new EmbeddedFiles(typeof(WorkerFiles)).ReadBytes("worker/" + name));

    private static void WriteAssemblies(string folder)
    {
        foreach (var (name, content) in Assemblies.Value)
        {
            var path = Path.Join(folder, name);
            var isUpToDate = Disk.TryRead(path).AsSpan().SequenceEqual(content);
            if (!isUpToDate)
                Disk.WriteAtomically(path, file => file.Write(content));
        }
    }

    /// <summary>Writes to the state folder, or to a temporary one if that fails. Returns the folder.</summary>
    private string Unpack()
    {
        // An earlier call created this folder, and then failed to write to it.
        if (_temporaryFolder is not null)
            return _temporaryFolder;

        try
        {
            var folder = checkout.State.PreparePath("worker");
            WriteAssemblies(folder);
            return folder;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            _temporaryFolder = Directory.CreateTempSubdirectory("pando-").FullName;
            WriteAssemblies(_temporaryFolder);
            return _temporaryFolder;
        }
    }

    private sealed record EmbeddedAssembly(string Name, byte[] Content);
}
