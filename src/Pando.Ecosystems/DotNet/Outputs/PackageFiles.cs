using System.Text.Json;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>The files of the packages that the last restore gave a project, by their names below NuGet's folders.</summary>
internal static class PackageFiles
{
    public static Dictionary<string, string> Of(Evaluation evaluation)
    {
        try
        {
            using var json = TextFile.ParseJson(
                evaluation.Paths("ProjectAssetsFile").Select(Disk.TryRead).FirstOrDefault() ?? "{}"u8.ToArray()
            );
            return new(
                from library in json.RootElement.Get("libraries").Members
                where library.Value.Get("type").Text == "package"
                let package = library.Value.Get("path").Text
                from folder in json
                    .RootElement.Get("packageFolders")
                    .Members.Select(folder => Path.Join(folder.Name, package))
                    .Where(Directory.Exists)
                    .Take(1)
                from file in library.Value.Get("files").Texts.Distinct()
                select KeyValuePair.Create($"{package}/{file}", Path.Join(folder, file))
            );
        }
        catch (JsonException)
        {
            // A restore is writing it.
            return [];
        }
    }
}
