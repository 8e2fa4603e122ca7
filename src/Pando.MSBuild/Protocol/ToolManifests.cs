namespace Pando.MSBuild.Protocol;

/// <summary>The files that pin the versions of .NET's local tools.</summary>
internal static class ToolManifests
{
    public static readonly string[] Names = [".config/dotnet-tools.json", "dotnet-tools.json"];

    /// <summary>Each place where <c>dotnet</c> looks for one, when it starts in this folder.</summary>
    public static IEnumerable<string> GetCandidates(string start)
    {
        for (var folder = start; folder is not null; folder = Path.GetDirectoryName(folder))
        {
            foreach (var name in Names)
                yield return Path.GetFullPath(name, folder);
        }
    }
}
