using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>One kind of project. It says which projects there are, with their edges and packages, their outside inputs and their built-in tasks.</summary>
internal interface IEcosystem : IDisposable
{
    string Kind { get; }

    ManifestSyntax Syntax { get; }

    bool IsManifest(ReadOnlySpan<char> fileName);

    /// <summary>False for a manifest that only groups others.</summary>
    bool IsProject(WorkspacePath manifest);

    DiscoveryResult Discover(DiscoveryRequest search);

    /// <summary>Fetches the packages of projects, before a run. Returns whether the projects must be read again.</summary>
    /// <param name="manifests">The projects.</param>
    /// <param name="keepsLockfiles">Whether to fail where a tracked lockfile is out of date, and not to rewrite it.</param>
    bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles) => false;

    /// <summary>The package that a manifest with this content is, where projects depend on each other by name.</summary>
    PackageReference? PackageIn(Func<byte[]?> manifest);
}
