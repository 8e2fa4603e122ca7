using System.Text.RegularExpressions;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>
/// Parses <c>.env</c> files as the Blaze build tool does. It reads assignments, such as <c>URL=http://$HOST</c>, and
/// ignores any other line.
/// </summary>
internal static partial class DotEnvParser
{
    /// <summary>Gives the environment variables that the files add to the inherited ones.</summary>
    /// <param name="texts">The text of each file. A later assignment wins.</param>
    /// <param name="inherited">The process's own environment variables, which win over all the files.</param>
    public static Dictionary<string, string> Parse(
        IEnumerable<string> texts,
        IReadOnlyDictionary<string, string> inherited
    )
    {
        var values = new Dictionary<string, string>(Command.VariableNameComparer);
        string LookUp(string name) => inherited.GetValueOrDefault(name) ?? values.GetValueOrDefault(name, "");

        var assignments = texts.SelectMany(text => Assignment().Matches(text.ReplaceLineEndings("\n")));
        foreach (var assignment in assignments)
            values[assignment.Groups["name"].Value] = ReadValue(assignment, LookUp);

        return values.Where(pair => !inherited.ContainsKey(pair.Key)).ToDictionary();
    }

    /// <summary>Text in single quotes is literal. Other text may refer to variables.</summary>
    private static string ReadValue(Match assignment, Func<string, string> lookUp)
    {
        var singleQuoted = assignment.Groups["single"];
        if (singleQuoted.Success)
            return singleQuoted.Value;

        var doubleQuoted = assignment.Groups["double"];
        var text = doubleQuoted.Success ? Unescape(doubleQuoted.Value) : assignment.Groups["plain"].Value.Trim();
        return Reference().Replace(text, reference => ExpandReference(reference, lookUp));
    }

    private static string Unescape(string text) =>
        Regex.Replace(text, """\\([n"\\])""", escape => escape.Value == "\\n" ? "\n" : escape.Value[1..]);

    private static string ExpandReference(Match reference, Func<string, string> lookUp)
    {
        var isEscaped = reference.Value[0] == '\\';
        return isEscaped ? reference.Value[1..] : lookUp(reference.Groups["name"].Value);
    }

    /// <summary><c>NAME=value</c>. A quoted value may span lines, and a plain one ends at a comment.</summary>
    [GeneratedRegex(
        @"^[ \t]*(?:export[ \t]+)?(?<name>[A-Za-z_][\w.]*)[ \t]*=[ \t]*"
            + """(?:"(?<double>(?:\\.|[^"\\])*)"|'(?<single>[^']*)'|(?<plain>(?:(?![ \t]#).)*))""",
        RegexOptions.Multiline
    )]
    private static partial Regex Assignment();

    /// <summary><c>$NAME</c> or <c>${NAME}</c>, perhaps after a backslash.</summary>
    [GeneratedRegex(@"\\?\$(?:\{(?<name>\w+)\}|(?<name>\w+))")]
    private static partial Regex Reference();
}
