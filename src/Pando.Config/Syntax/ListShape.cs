using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that is a list. A single item is short for a list of one, so validating turns
/// <c>tags: web</c> into <c>tags: [web]</c>.
/// </summary>
/// <param name="Item">The shape of each item.</param>
/// <param name="AppendsOnMerge">
/// Whether the list is appended to the same list of an earlier config file, instead of replacing it.
/// </param>
/// <param name="MayBeEmpty">Whether a list with no items is allowed.</param>
internal sealed record ListShape(Shape Item, bool AppendsOnMerge = false, bool MayBeEmpty = true) : Shape
{
    public override string Expected => MayBeEmpty ? "a list" : "a list that is not empty";

    public override bool MatchesType(ConfigNode node) =>
        node switch
        {
            ListNode => MayBeEmpty || node.Items.Count > 0,
            MapNode => Item.MatchesType(node),

            // Any text passes here, so that an invalid one gets the item's own error, and not "must be a list".
            _ => node.Text is not null,
        };

    public override JsonObject ToJsonSchema() =>
        CreateAnyOf(new JsonObject { ["type"] = "array", ["items"] = Item.ToJsonSchema() }, Item.ToJsonSchema());

    protected override ConfigNode Normalize(ConfigNode node, string name)
    {
        if (node is not ListNode)
            return new ListNode(node.Location, [Item.Validate(node, name)], AppendsOnMerge);

        // Errors about a map item read "unknown key 'x' in 'rules'", where "each item of" would not fit.
        var items = node.Items.Select(item => Item.Validate(item, item is MapNode ? name : $"each item of {name}"));
        return new ListNode(node.Location, [.. items], AppendsOnMerge);
    }
}
