using System.Text.Json;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>Lists the files of the packages that the last restore gave a project.</summary>
internal static class PackageFiles
{
    /// <summary>The full path of each file, by a name such as <c>serilog/4.0.0/lib/net8.0/Serilog.dll</c>.</summary>
    public static Dictionary<string, string> Read(Evaluation evaluation)
    {
        try
        {
            using var json = AssetsFile.Read(evaluation);
            return ListFiles(json.RootElement);
        }
        catch (Exception error) when (AssetsFile.IsBeingWritten(error))
        {
            return [];
        }
    }

    /// <summary>The full paths of the folders that hold the project's packages.</summary>
    public static List<string> ReadFolders(Evaluation evaluation)
    {
        try
        {
            using var json = AssetsFile.Read(evaluation);
            return [.. json.RootElement.Get("packageFolders").Members.Select(folder => folder.Name)];
        }
        catch (Exception error) when (AssetsFile.IsBeingWritten(error))
        {
            return [];
        }
    }

    private static Dictionary<string, string> ListFiles(JsonElement assets)
    {
        var pathsByName = new Dictionary<string, string>();
        foreach (var package in AssetsFile.GetLibraries(assets, "package"))
        {
            var packagePath = package.Value.Get("path").Text;
            var folder = FindPackageFolder(assets, packagePath);
            if (folder is null)
                continue;

            foreach (var file in package.Value.Get("files").Texts.Distinct())
                pathsByName.Add($"{packagePath}/{file}", Path.Join(folder, file));
        }

        return pathsByName;
    }

    /// <summary>NuGet may have several package folders. The first that has the package counts.</summary>
    private static string? FindPackageFolder(JsonElement assets, string? packagePath) =>
        assets
            .Get("packageFolders")
            .Members.Select(folder => Path.Join(folder.Name, packagePath))
            .FirstOrDefault(Directory.Exists);
}
