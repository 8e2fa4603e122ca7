namespace Pando.Model.Configuration;

/// <summary>
/// The <c>tasks</c> or the <c>checks</c> section of one config file, or of one project's entry in such a file.
/// </summary>
/// <param name="Node">The map from names to definitions.</param>
/// <param name="IsProjectSpecific">Whether it was written for one project, instead of for all.</param>
internal sealed record TaskLayer(ConfigNode? Node, bool IsProjectSpecific)
{
    /// <summary>
    /// The definitions of each task or check, by its name. A name may have a list of definitions, each of which selects
    /// different projects.
    /// </summary>
    public Dictionary<string, TaskSettings[]> ByName { get; } =
        (Node?.Entries ?? []).ToDictionary(entry => entry.Key, entry => ReadDefinitions(entry.Value));

    private static TaskSettings[] ReadDefinitions(ConfigNode node)
    {
        if (node is not ListNode)
            return [new TaskSettings(node)];

        return [.. node.Items.Select(item => new TaskSettings(item))];
    }
}
