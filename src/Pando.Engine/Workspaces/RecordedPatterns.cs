using System.Text;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Converts between paths and the patterns of <c>pando.inputs.yaml</c>, in which brackets make a character literal:
/// <c>app/[[]id].ts</c> names the file <c>app/[id].ts</c>.
/// </summary>
internal static partial class RecordedPatterns
{
    private const string SpecialCharacters = "*?[{";

    public static string Escape(WorkspacePath path)
    {
        // A leading ! would read as an exclusion.
        var pattern = new StringBuilder(path.Value.StartsWith('!') ? "./" : "");
        foreach (var character in path.Value)
        {
            // A backslash separates folders in a pattern, even between brackets.
            if (character == '\\')
                pattern.Append('?');
            else if (SpecialCharacters.Contains(character))
                pattern.Append('[').Append(character).Append(']');
            else
                pattern.Append(character);
        }

        return pattern.ToString();
    }

    /// <summary>A pattern with nothing special but escapes gives a literal glob, which needs no search.</summary>
    public static IEnumerable<Glob> Parse(string pattern)
    {
        var hasWildcard = EscapedCharacter().Replace(pattern, "").AsSpan().ContainsAny(SpecialCharacters);
        if (!hasWildcard)
            return [Glob.ForPath(WorkspacePath.Root.Join(EscapedCharacter().Replace(pattern, "$1")))];

        // Braces are expanded before brackets are read, so any character must do in place of an escaped one.
        return Glob.Parse(WorkspacePath.Root, pattern.Replace("[{]", "?"));
    }

    [GeneratedRegex(@"\[([*?\[{])\]")]
    private static partial Regex EscapedCharacter();
}
