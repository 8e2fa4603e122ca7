using System.Text.Json.Nodes;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Syntax;

/// <summary>
/// What a config value may look like. Shapes nest, to describe a whole file. Validating a value also expands its short
/// forms, such as <c>lint: false</c> to <c>lint: {enabled: false}</c>, so that config files merge key by key and the
/// code that reads them meets only one form.
/// </summary>
internal abstract record Shape
{
    public static readonly Shape Text = new TextShape("text", _ => true);

    /// <summary>True or false, without quotes.</summary>
    public static readonly Shape Boolean = new BooleanShape();

    public static readonly Shape Anything = new AnyShape();

    public static readonly ListShape Texts = new(Text);

    /// <summary>Describes what is allowed, in words that follow "must be".</summary>
    public abstract string Expected { get; }

    /// <summary>Whether the node itself is of the right sort. Its items and entries may still be invalid.</summary>
    public abstract bool MatchesType(ConfigNode node);

    /// <summary>Gives the same rules for an editor, as far as JSON Schema can express them.</summary>
    public abstract JsonObject ToJsonSchema();

    /// <summary>Validates the node and all that it holds, and returns it with its short forms expanded.</summary>
    /// <param name="node">The value.</param>
    /// <param name="name">What to call the value in an error.</param>
    /// <exception cref="UsageException">The node, or something in it, is not allowed.</exception>
    public ConfigNode Validate(ConfigNode node, string name)
    {
        if (!MatchesType(node))
            throw node.Location.CreateError($"{name} must be {Expected}.");

        return Normalize(node, name);
    }

    /// <summary>For a node of the right sort, validates what it holds and expands short forms.</summary>
    protected virtual ConfigNode Normalize(ConfigNode node, string name) => node;

    protected static JsonObject CreateAnyOf(params IEnumerable<JsonNode> choices) =>
        new() { ["anyOf"] = new JsonArray([.. choices]) };

    private sealed record AnyShape : Shape
    {
        public override string Expected => "any value";

        public override bool MatchesType(ConfigNode node) => true;

        public override JsonObject ToJsonSchema() => [];
    }

    private sealed record BooleanShape : Shape
    {
        public override string Expected => "true or false";

        public override bool MatchesType(ConfigNode node) => node is ScalarNode { IsQuoted: false, Boolean: not null };

        public override JsonObject ToJsonSchema() => new() { ["type"] = "boolean" };
    }
}
