namespace Pando.Model.Configuration;

/// <summary>The <c>tasks</c> or the <c>checks</c> of one layer of the config.</summary>
/// <param name="Node">The map from names to definitions.</param>
/// <param name="IsProjectSpecific">Whether it was written for one project, instead of for all.</param>
internal sealed record TaskLayer(ConfigNode? Node, bool IsProjectSpecific)
{
    /// <summary>The definitions of each name. There may be several, which select different projects.</summary>
    public Dictionary<string, TaskSettings[]> ByName { get; } =
        (Node?.Entries ?? []).ToDictionary(entry => entry.Key, entry => ReadDefinitions(entry.Value));

    private static TaskSettings[] ReadDefinitions(ConfigNode node)
    {
        if (node is not ListNode)
            return [new TaskSettings(node)];

        return [.. node.Items.Select(item => new TaskSettings(item))];
    }
}
