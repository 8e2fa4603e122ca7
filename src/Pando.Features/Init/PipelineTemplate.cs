using System.Text.RegularExpressions;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>Fills in the <c>@NAME@</c> placeholders of a pipeline's YAML.</summary>
internal static partial class PipelineTemplate
{
    /// <summary>
    /// Returns the template with its placeholders filled. Both dictionaries are keyed by the whole placeholder, such as
    /// <c>@MAIN@</c>.
    /// </summary>
    /// <param name="text">The template.</param>
    /// <param name="words">Single values. Each replaces its placeholder within the line.</param>
    /// <param name="blocks">
    /// Lists of values. A line whose first placeholder has a list is repeated for each value, and is dropped if the
    /// list is empty. So <c>- @STEP@</c> with the values <c>a</c> and <c>b</c> gives two list items.
    /// </param>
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

    /// <summary>
    /// Writes a name or a path as a YAML value. A word that a shell takes without quotes is left bare. Any other is
    /// written as a JSON string, which is valid YAML.
    /// </summary>
    public static string QuoteYaml(string text) =>
        Shell.QuoteForSh(text) == text ? text : ConfigTextBuilder.ToJsonString(text);

    /// <summary>A command that starts with a word, in quotes only if YAML would see a key or a comment in it.</summary>
    public static string QuoteYamlCommand(string text) =>
        text.Contains(": ", StringComparison.Ordinal) || text.Contains(" #", StringComparison.Ordinal)
            ? ConfigTextBuilder.ToJsonString(text)
            : text;

    [GeneratedRegex("@[A-Z_]+@")]
    private static partial Regex Placeholder();
}
