namespace Pando.Ecosystems.Node.Manifests;

/// <summary>Takes apart package names, which may have a scope and a version: <c>@scope/name@1.0.0</c>.</summary>
internal static class PackageNames
{
    /// <summary>Returns the index of the <c>@</c> after the name, or -1. A leading <c>@</c> starts a scope.</summary>
    public static int FindVersionSeparator(string text) => text == "" ? -1 : text.IndexOf('@', startIndex: 1);

    public static string RemoveVersion(string text)
    {
        var separator = FindVersionSeparator(text);
        return separator < 0 ? text : text[..separator];
    }

    public static string RemoveScope(string name) => name.Split('/')[^1];

    /// <summary>
    /// Splits an import such as <c>@shop/ui/button</c> into the package, <c>@shop/ui</c>, and the path inside it.
    /// </summary>
    public static PackageSpecifier SplitSpecifier(string specifier)
    {
        var parts = specifier.Split('/');
        var nameParts = specifier.StartsWith('@') ? 2 : 1;
        return new PackageSpecifier(string.Join('/', parts.Take(nameParts)), string.Join('/', parts.Skip(nameParts)));
    }
}
