namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>An installed .NET SDK.</summary>
/// <param name="Host">The <c>dotnet</c> program.</param>
/// <param name="Folder">The SDK's folder, which is named after its version.</param>
internal sealed record Sdk(string Host, string Folder)
{
    public string Version => Path.GetFileName(Folder);

    /// <summary>The worker is compiled against the MSBuild of .NET 8.</summary>
    public bool CanHostWorker => Major >= 8;

    public int Major => int.TryParse(Version.Split('.')[0], out var major) ? major : 0;
}
