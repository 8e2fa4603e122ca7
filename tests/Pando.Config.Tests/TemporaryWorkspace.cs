using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config.Tests;

/// <summary>A workspace on the real disk, which is where Turborepo's and Blaze's files are looked for.</summary>
internal sealed class TemporaryWorkspace : IDisposable
{
    private TemporaryWorkspace(string folder)
    {
        Folder = folder;
        Reader = new ConfigReader(new WorkspaceRoot(folder), new Notices((_, message) => Warnings.Add(message)));
    }

    public string Folder { get; }

    public ConfigReader Reader { get; }

    public List<string> Warnings { get; } = [];

    /// <param name="files">As <see cref="InlineFiles"/> reads them.</param>
    public static TemporaryWorkspace Create(string files)
    {
        var folder = Directory.CreateTempSubdirectory("pando-config-").FullName;
        foreach (var (path, text) in InlineFiles.Parse(files))
        {
            var file = Path.Join(folder, path);
            Directory.CreateDirectory(Path.GetDirectoryName(file)!);
            File.WriteAllText(file, text);
        }

        return new TemporaryWorkspace(folder);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
