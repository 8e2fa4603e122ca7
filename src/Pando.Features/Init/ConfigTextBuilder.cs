using System.Text.RegularExpressions;
using Pando.Model.Configuration;

namespace Pando.Features.Init;

/// <summary>
/// Builds the text of a config file with comments, line by line. Values are given as JSON, which every format accepts,
/// so the formats differ only in keys, comments and punctuation.
/// </summary>
/// <param name="format"><c>yaml</c>, <c>json</c> or <c>jsonnet</c>.</param>
internal sealed class ConfigTextBuilder(string format)
{
    private const int IndentWidth = 2;

    private readonly List<string> _lines = [];
    private int _depth;

    private bool IsYaml => format == "yaml";

    /// <summary>Quotes and escapes the text.</summary>
    public static string ToJsonString(string text) =>
        new ScalarNode(SourceLocation.BuiltIn, text, IsQuoted: true).ToJson();

    public void AddBlankLine() => _lines.Add("");

    public void AddComment(string text) => AddLine(IsYaml ? $"# {text}" : $"// {text}");

    /// <summary>Adds one of pando's own keys, which need quotes only in JSON.</summary>
    public void AddEntry(string key, string jsonValue) => AddLine(FormatEntry(FormatKey(key), jsonValue));

    /// <summary>Adds a key that may hold any characters, such as the name of a task.</summary>
    public void AddNamedEntry(string name, string jsonValue)
    {
        var key = IsYaml && name.All(char.IsAsciiLetter) ? name : ToJsonString(name);
        AddLine(FormatEntry(key, jsonValue));
    }

    /// <summary>Adds an entry that is commented out, below a line that explains it.</summary>
    public void AddExample(string explanation, string key, string jsonValue)
    {
        AddBlankLine();
        AddComment(explanation);
        AddComment(FormatEntry(FormatKey(key), jsonValue));
    }

    public void BeginDocument()
    {
        if (IsYaml)
            return;

        AddLine("{");
        _depth++;
    }

    public void EndDocument()
    {
        if (IsYaml)
            return;

        _depth--;
        AddLine("}");
    }

    public void BeginMap(string key)
    {
        AddLine(IsYaml ? $"{key}:" : $"{FormatKey(key)}: {{");
        _depth++;
    }

    public void EndMap()
    {
        _depth--;
        if (!IsYaml)
            AddLine("},");
    }

    public override string ToString() => string.Join('\n', _lines) + "\n";

    /// <summary>YAML needs no quotes around plain keys, so <c>{"a": 1}</c> becomes <c>{a: 1}</c>.</summary>
    private static string UnquoteKeys(string json) => Regex.Replace(json, "(?<=[{ ])\"([a-z]+)\": ", "$1: ");

    private void AddLine(string text) => _lines.Add(new string(' ', IndentWidth * _depth) + text);

    private string FormatKey(string key) => format == "json" ? ToJsonString(key) : key;

    private string FormatEntry(string formattedKey, string jsonValue) =>
        IsYaml ? $"{formattedKey}: {UnquoteKeys(jsonValue)}" : $"{formattedKey}: {jsonValue},";
}
