using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that is one of a few keywords, in any letter case. Validating replaces the value with
/// the spelling in <c>Words</c>.
/// </summary>
internal sealed record KeywordShape(params string[] Words) : Shape
{
    /// <summary>
    /// The keyword that false stands for, if any. Tools that follow YAML 1.1 read a bare <c>off</c> as false.
    /// </summary>
    public string? WordForFalse { get; init; }

    public override string Expected =>
        Words.Length == 1 ? Words[0] : $"{string.Join(", ", Words[..^1])} or {Words[^1]}";

    public override bool MatchesType(ConfigNode node) => FindWord(node) is not null;

    /// <summary>
    /// Gives a schema with two choices: an <c>enum</c>, from which an editor suggests the words, and a <c>pattern</c>,
    /// which allows other letter cases.
    /// </summary>
    public override JsonObject ToJsonSchema()
    {
        var exactWords = new JsonObject { ["enum"] = new JsonArray([.. Words.Select(JsonNode (word) => word)]) };

        var alternatives = string.Join('|', Words.Select(CreateAnyCasePattern));
        var anyCase = new JsonObject { ["type"] = "string", ["pattern"] = $"^({alternatives})$" };
        if (WordForFalse is null)
            return CreateAnyOf(exactWords, anyCase);

        return CreateAnyOf(exactWords, anyCase, new JsonObject { ["const"] = false });
    }

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        new ScalarNode(node.Location, FindWord(node));

    /// <summary>Turns <c>ok</c> into <c>[oO][kK]</c>, since JSON Schema has no option to ignore case.</summary>
    private static string CreateAnyCasePattern(string word) =>
        string.Concat(word.Select(letter => $"[{char.ToLowerInvariant(letter)}{char.ToUpperInvariant(letter)}]"));

    private string? FindWord(ConfigNode node)
    {
        if (WordForFalse is not null && node.Boolean == false)
            return WordForFalse;

        return Array.Find(Words, word => word.Equals(node.Text, StringComparison.OrdinalIgnoreCase));
    }
}
