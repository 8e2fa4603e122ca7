using System.Text.Json.Nodes;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Syntax;

/// <summary>What a value may look like. Checking also writes out short forms, so that layers merge key by key and readers meet one form.</summary>
internal abstract record Shape
{
    public static readonly Shape Text = new TextShape("text", _ => true);
    public static readonly Shape Flag = new FlagShape();
    public static readonly Shape Anything = new AnyShape();
    public static readonly ListShape Texts = new(Text);

    /// <summary>Words for what is allowed, to follow "must be".</summary>
    public abstract string Expected { get; }

    /// <summary>Whether the node is of the right sort, whatever is wrong inside it.</summary>
    public abstract bool Fits(ConfigNode node);

    /// <summary>The same rules for an editor, as far as JSON Schema can say them.</summary>
    public abstract JsonObject ToSchema();

    /// <exception cref="UsageException">The node, or something in it, is not allowed.</exception>
    public ConfigNode Check(ConfigNode node, string name) =>
        Fits(node) ? Normalize(node, name) : throw node.Place.Error($"{name} must be {Expected}.");

    protected virtual ConfigNode Normalize(ConfigNode node, string name) => node;

    protected static JsonObject AnyOf(params IEnumerable<JsonNode> choices) =>
        new() { ["anyOf"] = new JsonArray([.. choices]) };

    private sealed record AnyShape : Shape
    {
        public override string Expected => "any value";

        public override bool Fits(ConfigNode node) => true;

        public override JsonObject ToSchema() => [];
    }

    private sealed record FlagShape : Shape
    {
        public override string Expected => "true or false";

        public override bool Fits(ConfigNode node) => node is ScalarNode { IsQuoted: false, Flag: not null };

        public override JsonObject ToSchema() => new() { ["type"] = "boolean" };
    }
}

internal sealed record TextShape(string Description, Func<string, bool> IsValid) : Shape
{
    public override string Expected => Description;

    public override bool Fits(ConfigNode node) => node.Text is { } text && !text.Contains('\0') && IsValid(text);

    public override JsonObject ToSchema() => new() { ["type"] = new JsonArray("string", "number", "boolean") };
}

/// <summary>One of a few keywords, in any letter case.</summary>
internal sealed record WordShape(params string[] Words) : Shape
{
    public override string Expected =>
        Words.Length == 1 ? Words[0] : $"{string.Join(", ", Words[..^1])} or {Words[^1]}";

    public override bool Fits(ConfigNode node) => Words.Contains(node.Text, StringComparer.OrdinalIgnoreCase);

    public override JsonObject ToSchema() =>
        AnyOf(
            new JsonObject { ["enum"] = new JsonArray([.. Words.Select(JsonNode (word) => word)]) },
            new JsonObject
            {
                ["type"] = "string",
                ["pattern"] =
                    $"^({string.Join('|', Words.Select(word => string.Concat(word.Select(letter => $"[{char.ToLowerInvariant(letter)}{char.ToUpperInvariant(letter)}]"))))})$",
            }
        );

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        new ScalarNode(node.Place, Words.First(word => word.Equals(node.Text, StringComparison.OrdinalIgnoreCase)));
}

/// <summary>A list. One item stands for a list of one.</summary>
internal sealed record ListShape(Shape Item, bool AddsUp = false, bool MayBeEmpty = true) : Shape
{
    public override string Expected => MayBeEmpty ? "a list" : "a list that is not empty";

    public override bool Fits(ConfigNode node) =>
        node is ListNode
            ? MayBeEmpty || node.Items.Count > 0
            : node.Text is not null || (node is MapNode && Item.Fits(node));

    public override JsonObject ToSchema() =>
        AnyOf(new JsonObject { ["type"] = "array", ["items"] = Item.ToSchema() }, Item.ToSchema());

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        new ListNode(
            node.Place,
            [
                .. (node is ListNode ? node.Items : [node]).Select(item =>
                    Item.Check(item, item is MapNode || node is not ListNode ? name : $"each item of {name}")
                ),
            ],
            AddsUp
        );
}

/// <summary>A map whose keys the user chooses.</summary>
internal sealed record MapShape(Shape Value, Shape? Key = null) : Shape
{
    public override string Expected => "a map";

    public override bool Fits(ConfigNode node) => node is MapNode;

    public override JsonObject ToSchema() => new() { ["type"] = "object", ["additionalProperties"] = Value.ToSchema() };

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Of(
            node.Place,
            node.Entries.Select(entry =>
            {
                Key?.Check(new ScalarNode(entry.Place, entry.Key), $"each key of {name}");
                return entry with { Value = Value.Check(entry.Value, $"'{entry.Key}'") };
            })
        );
}

internal sealed record KeyShape(string Name, Shape Shape, string Description = "", bool IsRequired = false);

/// <summary>A map with fixed keys. A key with no value counts as absent.</summary>
internal sealed record RecordShape(params KeyShape[] Keys) : Shape
{
    /// <summary>Whether other keys are let through, as they must be in a format that another tool may extend.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Keys of which at most one may be set.</summary>
    public string[] Rivals { get; init; } = [];

    public override string Expected => "a map";

    public override bool Fits(ConfigNode node) => node is MapNode;

    public override JsonObject ToSchema()
    {
        var schema = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = IsOpen,
            ["properties"] = new JsonObject(),
        };
        foreach (var key in Keys)
            (schema["properties"]![key.Name] = key.Shape.ToSchema())["description"] = key.Description;
        if (Array.Exists(Keys, key => key.IsRequired))
        {
            schema["required"] = new JsonArray([
                .. Keys.Where(key => key.IsRequired).Select(JsonNode (key) => key.Name),
            ]);
        }
        return schema;
    }

    protected override ConfigNode Normalize(ConfigNode node, string name)
    {
        var entries = new List<MapEntry>();
        foreach (var entry in node.Entries)
        {
            var shape = Keys.FirstOrDefault(key => key.Name == entry.Key)?.Shape
                ?? (
                    IsOpen
                        ? Anything
                        : throw entry.Place.Error(
                            $"unknown key '{entry.Key}' in {name}.{Suggestions.Suggest(entry.Key, Keys.Select(known => known.Name))}"
                        )
                );
            if (entry.Value is not ScalarNode { Value: null })
                entries.Add(entry with { Value = shape.Check(entry.Value, $"'{entry.Key}'") });
        }

        if (entries.FindAll(entry => Rivals.Contains(entry.Key)) is [var first, var second, ..])
            throw second.Place.Error($"{name} has both '{first.Key}' and '{second.Key}'. Keep one.");
        return
            Keys.FirstOrDefault(key => key.IsRequired && !entries.Exists(entry => entry.Key == key.Name)) is { } missing
            ? throw node.Place.Error($"{name} needs '{missing.Name}'.")
            : MapNode.Of(node.Place, entries);
    }
}

/// <summary>The first of several shapes that fits.</summary>
internal sealed record EitherShape(params Shape[] Choices) : Shape
{
    public override string Expected => string.Join(", or ", Choices.Select(choice => choice.Expected).Distinct());

    public override bool Fits(ConfigNode node) => Choices.Any(choice => choice.Fits(node));

    public override JsonObject ToSchema() => AnyOf(Choices.Select(choice => choice.ToSchema()));

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        Choices.First(choice => choice.Fits(node)).Check(node, name);
}

/// <summary>A value that is short for a map with one key.</summary>
internal sealed record ShorthandShape(Shape Value, string Key) : Shape
{
    public override string Expected => Value.Expected;

    public override bool Fits(ConfigNode node) => Value.Fits(node);

    public override JsonObject ToSchema() => Value.ToSchema();

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Of(node.Place, (Key, Value.Check(node, name)));
}

/// <summary>A shape that JSON Schema spells out once, under a name.</summary>
internal sealed record NamedShape(string Name, Shape Shape) : Shape
{
    public override string Expected => Shape.Expected;

    public override bool Fits(ConfigNode node) => Shape.Fits(node);

    public override JsonObject ToSchema() => AnyOf(new JsonObject { ["$ref"] = $"#/definitions/{Name}" });

    protected override ConfigNode Normalize(ConfigNode node, string name) => Shape.Check(node, name);
}
