using System.Text.RegularExpressions;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>
/// A parsed <c>go.mod</c> or <c>go.work</c>. pando parses them itself, since an older <c>go</c> refuses a newer file,
/// and since asking <c>go</c> would take a process for each file.
/// </summary>
internal sealed partial class GoFile
{
    private const string Arrow = "=>";

    private readonly List<Directive> _directives = [];

    private GoFile() { }

    /// <summary>The first mistake in the file, if any. The lines without one are still read.</summary>
    public string? Problem { get; private set; }

    public IEnumerable<Directive> Directives => _directives;

    public string? ModulePath => GetArguments("module").FirstOrDefault()?[0];

    /// <summary>The folders that a <c>go.work</c> uses, as written.</summary>
    public IEnumerable<string> UsedFolders => GetArguments("use").Select(arguments => arguments[0]);

    public IEnumerable<PackageReference> Requirements =>
        GetArguments("require").Select(arguments => new PackageReference(arguments[0], arguments[1]));

    public IEnumerable<GoReplacement> Replacements => GetArguments("replace").Select(ParseReplacement);

    /// <summary>Parses a file. A mistake does not throw, but sets <see cref="Problem"/>.</summary>
    /// <param name="name">What messages call the file.</param>
    /// <param name="content">Its content.</param>
    public static GoFile Parse(string name, byte[] content)
    {
        var file = new GoFile();

        // Inside a block such as "require ( ... )", each line has the block's verb.
        string? blockVerb = null;
        foreach (var (index, line) in TextFile.Decode(content).Split('\n').Index())
        {
            var words = SplitWords(line);
            var isEmptyBlock = words is [_, "(", ")"];
            if (words.Length == 0 || isEmptyBlock)
                continue;

            if (blockVerb is null && words is [var verb, "("])
            {
                blockVerb = verb;
                continue;
            }

            if (blockVerb is not null && words is [")"])
            {
                blockVerb = null;
                continue;
            }

            var directive = blockVerb is null ? new Directive(words[0], words[1..]) : new Directive(blockVerb, words);
            if (IsValid(directive))
                file._directives.Add(directive);
            else
                file.Problem ??= $"{name}:{index + 1}: this is not a valid directive: {line.Trim()}";
        }

        if (blockVerb is not null)
            file.Problem ??= $"{name}: its '{blockVerb} (' is never closed.";

        return file;
    }

    /// <summary>The words of a line up to its comment, without their quotes.</summary>
    private static string[] SplitWords(string line)
    {
        var words = Word().Matches(line).Select(match => match.Value).TakeWhile(word => word != "//");
        return [.. words.Select(word => word.Trim('"', '`'))];
    }

    /// <summary>A directive that pando does not know is accepted, since a later Go may have it.</summary>
    private static bool IsValid(Directive directive) =>
        directive.Verb switch
        {
            "module" or "use" => directive.Arguments.Length == 1,
            "require" => directive.Arguments.Length == 2,
            "replace" => directive.Arguments is [_, Arrow, _, ..] or [_, _, Arrow, _, ..],
            _ => directive.Arguments.Length > 0 && directive.Verb.All(char.IsAsciiLetterLower),
        };

    /// <summary>Reads <c>module [version] => folder</c> or <c>module [version] => module version</c>.</summary>
    private static GoReplacement ParseReplacement(string[] arguments)
    {
        var version = arguments[1] == Arrow ? null : arguments[1];
        var target = arguments[(Array.IndexOf(arguments, Arrow) + 1)..];
        var folder = target.Length == 1 ? target[0] : null;
        return new GoReplacement(arguments[0], version, folder);
    }

    /// <summary>Matches the start of a comment, a quoted string, a parenthesis, the arrow, or a bare word.</summary>
    [GeneratedRegex("""//|"[^"]*"|`[^`]*`|[()]|=>|(?:(?!//)[^\s()])+""")]
    private static partial Regex Word();

    private IEnumerable<string[]> GetArguments(string verb) =>
        _directives.Where(directive => directive.Verb == verb).Select(directive => directive.Arguments);

    /// <summary>One line, such as <c>require example.com/log v1.2.0</c>. It has at least one argument.</summary>
    public sealed record Directive(string Verb, string[] Arguments);
}
