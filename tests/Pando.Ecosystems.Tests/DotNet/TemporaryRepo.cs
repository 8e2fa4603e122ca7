using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet;

/// <summary>A repository in a temporary folder, for code that reads MSBuild's full paths from the real disk.</summary>
internal sealed class TemporaryRepo()
    : TestRepo(new WorkspaceRoot(Directory.CreateTempSubdirectory("pando-test-").FullName)),
        IDisposable
{
    public void Dispose() => Directory.Delete(Root.Folder, recursive: true);
}
