using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>The ignore rules of one repository.</summary>
internal interface IIgnoreRules : IDisposable
{
    /// <summary>Whether a rule ignores the path itself. The caller checks the folders above it first.</summary>
    bool Ignores(WorkspacePath path, bool isFolder);
}
