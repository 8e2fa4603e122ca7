using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Imports;

/// <summary>
/// Finds and caches the two kinds of alias that an import may use: the <c>paths</c> of a TypeScript config, and the
/// <c>imports</c> of a manifest.
/// </summary>
/// <param name="checkout">The files.</param>
/// <param name="findPackageFolder">Finds a workspace package by name, for a config that extends its files.</param>
internal sealed class AliasFinder(Checkout checkout, Func<string, WorkspacePath?> findPackageFolder)
{
    private static readonly string[] ConfigNames = [TypeScriptConfig.FileName, "jsconfig.json"];

    private readonly ConcurrentDictionary<WorkspacePath, PathAliases> _aliasesByFolder = new();
    private readonly ConcurrentDictionary<WorkspacePath, JsonElement> _manifests = new();

    /// <summary>Returns the aliases of the nearest TypeScript config, in a folder or above it.</summary>
    public PathAliases GetPathAliases(WorkspacePath folder) => _aliasesByFolder.GetOrAdd(folder, FindPathAliases);

    /// <summary>
    /// Lists the packages that a manifest's <c>imports</c> put in place of a name such as <c>#db</c>, under any
    /// condition. Targets inside the package itself are left out.
    /// </summary>
    public IEnumerable<string> ExpandSubpathImport(WorkspacePath manifest, string specifier)
    {
        var rules = _manifests.GetOrAdd(manifest, ReadJson).Get("imports").Members;
        return rules
            .Where(rule => Wildcard.Matches(rule.Name, specifier, WildcardSyntax.Simple))
            .SelectMany(rule => ListNestedStrings(rule.Value))
            .Where(target => !target.StartsWith('.'));
    }

    private static IEnumerable<string> ListNestedStrings(JsonElement value) =>
        Graphs.FindReachable([value], ListChildren).Select(element => element.Text).OfType<string>();

    private static IEnumerable<JsonElement> ListChildren(JsonElement value) =>
        value.Members.Select(member => member.Value).Concat(value.Items);

    private PathAliases FindPathAliases(WorkspacePath folder)
    {
        foreach (var name in ConfigNames)
        {
            var config = folder.Child(name);
            if (checkout.Sources.Listing.Contains(config))
                return new PathAliasReader(checkout.Root, config, ReadJson, findPackageFolder).Read();
        }

        var isTopFolder = folder.IsRoot || folder.IsOutside;
        return isTopFolder ? new PathAliases([], []) : GetPathAliases(folder.Parent);
    }

    /// <summary>A missing file counts as empty. So does an invalid one, with a warning.</summary>
    private JsonElement ReadJson(WorkspacePath file)
    {
        try
        {
            using var json = TextFile.ParseJson(checkout.Root.TryRead(file) ?? "{}"u8.ToArray());
            return json.RootElement.Clone();
        }
        catch (JsonException error)
        {
            checkout.Notices.Warn(
                $"{file}:{error.LineNumber + 1}: this is not valid JSON, so imports by its paths make no edges. "
                    + TextFile.DescribeJsonError(error)
            );
            return default;
        }
    }
}
