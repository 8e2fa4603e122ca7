using System.Text.RegularExpressions;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>Fills in the <c>@NAME@</c> placeholders of a pipeline's YAML.</summary>
internal static partial class PipelineTemplate
{
    /// <param name="text">The template.</param>
    /// <param name="words">Values that take the place of their placeholder.</param>
    /// <param name="blocks">Values of any number of lines. The placeholder's line is written once for each.</param>
    public static string Fill(
        string text,
        Dictionary<string, string> words,
        Dictionary<string, IReadOnlyList<string>> blocks
    )
    {
        var filled = new List<string>();
        foreach (var line in text.ReplaceLineEndings("\n").Split('\n'))
        {
            var placeholder = Placeholder().Match(line).Value;
            if (blocks.TryGetValue(placeholder, out var block))
                filled.AddRange(block.Select(value => line.Replace(placeholder, value)));
            else
                filled.Add(Placeholder().Replace(line, match => words[match.Value]));
        }

        return string.Join('\n', filled);
    }

    /// <summary>A name or a path, in quotes if it holds more than the plainest characters.</summary>
    public static string QuoteYaml(string text) =>
        Shell.Quote(text) == text ? text : ConfigTextBuilder.ToJsonString(text);

    /// <summary>A command that starts with a word, in quotes only if YAML would see a key or a comment in it.</summary>
    public static string QuoteYamlCommand(string text) =>
        text.Contains(": ", StringComparison.Ordinal) || text.Contains(" #", StringComparison.Ordinal)
            ? ConfigTextBuilder.ToJsonString(text)
            : text;

    [GeneratedRegex("@[A-Z_]+@")]
    private static partial Regex Placeholder();
}
