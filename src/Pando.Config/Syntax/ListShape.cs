using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>A list. A single item is short for a list of one.</summary>
/// <param name="Item">The shape of each item.</param>
/// <param name="AppendsOnMerge">
/// Whether a merge appends the list to an earlier layer's, instead of replacing that.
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
            _ => node.Text is not null,
        };

    public override JsonObject ToJsonSchema() =>
        CreateAnyOf(new JsonObject { ["type"] = "array", ["items"] = Item.ToJsonSchema() }, Item.ToJsonSchema());

    protected override ConfigNode Normalize(ConfigNode node, string name)
    {
        if (node is not ListNode)
            return new ListNode(node.Location, [Item.Validate(node, name)], AppendsOnMerge);

        // An error in a map names one of its keys, and reads better with the list's plain name.
        var items = node.Items.Select(item => Item.Validate(item, item is MapNode ? name : $"each item of {name}"));
        return new ListNode(node.Location, [.. items], AppendsOnMerge);
    }
}
