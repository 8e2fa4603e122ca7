using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that is a scalar whose text passes a test. A number, true or false counts as text too.
/// </summary>
/// <param name="Description">What is allowed, in words that follow "must be".</param>
/// <param name="IsValid">The test.</param>
internal sealed record TextShape(string Description, Func<string, bool> IsValid) : Shape
{
    public override string Expected => Description;

    /// <summary>A NUL character is never allowed, since no path, argument or variable can hold one.</summary>
    public override bool MatchesType(ConfigNode node) => node.Text is { } text && !text.Contains('\0') && IsValid(text);

    public override JsonObject ToJsonSchema() => new() { ["type"] = new JsonArray("string", "number", "boolean") };
}
