using System.Text.Json;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>Reads which versions of .NET's local tools the <c>dotnet-tools.json</c> files pin.</summary>
internal sealed class LocalTools(Checkout checkout)
{
    /// <summary>The version in the nearest manifest at or above the folder that lists the tool, or null.</summary>
    public string? FindVersion(WorkspacePath folder, string toolId)
    {
        var candidates = folder.SelfAndAncestors().SelectMany(ancestor => ToolManifests.Names.Select(ancestor.Join));
        foreach (var manifest in candidates.Where(checkout.Sources.Listing.Contains))
        {
            if (ReadVersion(manifest, toolId) is { } version)
                return version;
        }

        return null;
    }

    private string? ReadVersion(WorkspacePath manifest, string toolId)
    {
        try
        {
            using var json = TextFile.ParseJson(Disk.TryRead(checkout.Root.ToAbsolute(manifest)) ?? []);
            var tools = json.RootElement.Get("tools").Members;
            return tools
                .Where(tool => tool.Name.Equals(toolId, StringComparison.OrdinalIgnoreCase))
                .Select(tool => tool.Value.Get("version").Text)
                .FirstOrDefault();
        }
        catch (JsonException error)
        {
            checkout.Notices.Warn(
                $"{manifest}:{error.LineNumber + 1}: this is not valid JSON, so no check uses its tools. "
                    + TextFile.DescribeJsonError(error)
            );
            return null;
        }
    }
}
