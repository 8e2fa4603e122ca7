namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>An installed .NET SDK.</summary>
/// <param name="Host">The full path of the <c>dotnet</c> program, which .NET calls the host.</param>
/// <param name="Folder">The SDK's folder, which is named after its version.</param>
internal sealed record Sdk(string Host, string Folder)
{
    /// <summary>Pando.MSBuild is compiled against the MSBuild of this major version.</summary>
    private const int OldestVersionForWorker = 8;

    public string Version => Path.GetFileName(Folder);

    public int MajorVersion => int.TryParse(Version.Split('.')[0], out var major) ? major : 0;

    /// <summary>
    /// Whether the worker, pando's process that evaluates and builds projects, can use its MSBuild. This depends only
    /// on the version, and not on <see cref="Host"/>.
    /// </summary>
    public bool CanHostWorker => MajorVersion >= OldestVersionForWorker;
}
