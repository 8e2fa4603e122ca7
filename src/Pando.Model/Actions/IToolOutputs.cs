using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>
/// The outputs of a build tool, such as MSBuild, that keeps its own list of the files it wrote and skips work by
/// comparing timestamps. The cache uses this to store and restore outputs that the config does not declare.
/// </summary>
internal interface IToolOutputs
{
    /// <summary>Where the tool may write. Files that are not its outputs may be there too.</summary>
    GlobSet WritableArea { get; }

    /// <summary>
    /// Whether the outputs can be portable: free of the checkout's path, so that a checkout at another path can use
    /// them.
    /// </summary>
    bool MayBePortable { get; }

    /// <summary>What to tell someone who has a remote cache, if the outputs cannot be portable.</summary>
    string? PortabilityAdvice => null;

    /// <summary>Whether the tool reuses its earlier outputs. If not, they are deleted before it runs.</summary>
    bool IsIncremental => true;

    /// <summary>The files that the tool says it has written. Null if it has left no list.</summary>
    IReadOnlyCollection<WorkspacePath>? GetReportedFiles();

    /// <summary>
    /// Hashes the surface of the outputs on disk, which is the part that dependent projects compile against. Null if
    /// the tool cannot tell what that is.
    /// </summary>
    Digest? HashSurface() => null;

    /// <summary>
    /// The outputs whose deletion makes the tool build again. They are known even if the tool left no list of files.
    /// </summary>
    IEnumerable<WorkspacePath> GetEssentialOutputs() => [];

    /// <summary>
    /// The outputs that should be copies of other files. The tool may have skipped a copy, if a newer file was there.
    /// </summary>
    IEnumerable<CopiedOutput> GetCopiedFiles() => [];

    /// <summary>Whether the file only saves the tool time, so that a cache entry can do without it.</summary>
    bool IsBookkeeping(WorkspacePath output) => false;

    /// <summary>Whether no dependent reads the file, so that a formatter or an IDE may safely rewrite it.</summary>
    bool IsPrivate(WorkspacePath output) => false;

    /// <summary>Whether the tool can be trusted to notice that this input is newer than its outputs.</summary>
    bool TracksTimestampOf(WorkspacePath input) => false;

    /// <summary>
    /// The files of installed packages that the tool may have copied into its outputs. The remote cache stores only the
    /// name of such a copy, since other machines have the same packages.
    /// </summary>
    IEnumerable<PackageFile> GetPackageFiles() => [];

    /// <summary>
    /// The full path for a name from <see cref="GetPackageFiles"/>. Null if this machine lacks the file.
    /// </summary>
    string? FindPackageFile(string name) => null;
}
