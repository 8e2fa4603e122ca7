using System.Text.RegularExpressions;

namespace Pando.Testing;

/// <summary>Files that a test gives in one text, each after a line <c>-- path --</c>.</summary>
internal static partial class InlineFiles
{
    public static IEnumerable<(string Path, string Text)> Parse(string files)
    {
        foreach (var file in Heading().Split(files).Skip(1).Chunk(2))
        {
            var text = file[1].TrimEnd('\n');
            yield return (file[0], text == "" ? "" : text + "\n");
        }
    }

    [GeneratedRegex(@"^-- (.+) --(?:\n|$)", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
