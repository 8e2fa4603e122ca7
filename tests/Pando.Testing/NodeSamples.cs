namespace Pando.Testing;

/// <summary>Tagged Node packages, for tests of the rules. Expected findings depend on their line numbers.</summary>
internal static class NodeSamples
{
    /// <summary>web → orders → legacy, and legacy → ui. All but orders are in a layer.</summary>
    public static readonly string Layered =
        Package("web", "app", "orders")
        + Package("orders", "shared", "legacy")
        + Package("legacy", "old", "ui")
        + Package("ui", "view")
        + "-- package.json --\n{\"workspaces\": [\"*\"]}\n";

    /// <param name="name">Its name, and that of its folder.</param>
    /// <param name="tags">Separated by spaces.</param>
    /// <param name="dependencies">Each is <c>name</c> or <c>name=range</c>.</param>
    public static string Package(string name, string tags, params string[] dependencies)
    {
        var quotedTags = tags.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(tag => $"\"{tag}\"");
        return $$"""
            -- {{name}}/package.json --
            {
              "name": "{{name}}", "version": "1.0.0",
              "pando": {"tags": [{{string.Join(", ", quotedTags)}}]},
              "dependencies": {
                {{string.Join(",\n", dependencies.Select(FormatDependency))}}
              }
            }

            """;
    }

    private static string FormatDependency(string dependency)
    {
        var parts = dependency.Split('=', 2);
        return $"\"{parts[0]}\": \"{parts.ElementAtOrDefault(1) ?? "*"}\"";
    }
}
