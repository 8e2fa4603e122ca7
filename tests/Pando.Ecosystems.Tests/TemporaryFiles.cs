using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests;

/// <summary>Some inline files in a temporary folder, for code that looks for programs on the real disk.</summary>
internal sealed class TemporaryFiles : IDisposable
{
    public TemporaryFiles(string files)
    {
        Root = new WorkspaceRoot(Disk.GetRealPath(Directory.CreateTempSubdirectory("pando-test-").FullName));
        foreach (var (path, text) in InlineFiles.Parse(files))
            Write(path, text);
    }

    public WorkspaceRoot Root { get; }

    public string GetFullPath(string path) => Root.ToAbsolute(new WorkspacePath(path));

    public void Write(string path, string text)
    {
        var file = GetFullPath(path);
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        File.WriteAllText(file, text);
    }

    public Checkout OpenCheckout() => Checkout.Open(Root, git: null, new Notices((_, _) => { }), new Timeline());

    public void Dispose() => Directory.Delete(Root.Folder, recursive: true);
}
