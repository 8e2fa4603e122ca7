using System.Text.RegularExpressions;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Go;

/// <summary>A <c>replace</c> directive. With no version it replaces every version.</summary>
internal sealed record Replacement(string Module, string? Version, string[] With)
{
    /// <summary>The folder, as written, if it leads to one.</summary>
    public string? Folder => With is [var only] ? only : null;
}

/// <summary>A <c>go.mod</c> or <c>go.work</c>. It is read here, since an older <c>go</c> refuses a newer file outright, and takes a process for each.</summary>
internal sealed partial class GoFile
{
    private readonly List<(string Verb, string[] Words)> _directives = [];

    public GoFile(string name, byte[] content)
    {
        string? block = null;
        foreach (var (index, line) in TextFile.Decode(content).Split('\n').Index())
        {
            string[] words =
            [
                .. Word()
                    .Matches(line)
                    .Select(match => match.Value)
                    .TakeWhile(word => word != "//")
                    .Select(word => word.Trim('"', '`')),
            ];
            if (words is [] or [_, "(", ")"])
                continue;
            if (block is null ? words is [_, "("] : words is [")"])
                block = block is null ? words[0] : null;
            else if (!Add(block ?? words[0], block is null ? words[1..] : words))
                Problem ??= $"{name}:{index + 1}: this is not a valid directive: {line.Trim()}";
        }

        if (block is not null)
            Problem ??= $"{name}: its '{block} (' is never closed.";
    }

    public string? Problem { get; }

    public string? Module => Of("module").Select(words => words[0]).FirstOrDefault();

    public IEnumerable<string> Uses => Of("use").Select(words => words[0]);

    public IEnumerable<PackageReference> Requires =>
        Of("require").Select(words => new PackageReference(words[0], words[1]));

    public IEnumerable<Replacement> Replacements =>
        Of("replace")
            .Select(words => new Replacement(
                words[0],
                words[1] == "=>" ? null : words[1],
                words[(Array.IndexOf(words, "=>") + 1)..]
            ));

    public IEnumerable<(string Verb, string[] Words)> Directives => _directives;

    [GeneratedRegex("""//|"[^"]*"|`[^`]*`|[()]|=>|(?:(?!//)[^\s()])+""")]
    private static partial Regex Word();

    private IEnumerable<string[]> Of(string verb) =>
        _directives.Where(directive => directive.Verb == verb).Select(directive => directive.Words);

    /// <summary>A directive that pando does not know is let through, since a later Go may have it.</summary>
    private bool Add(string verb, string[] words)
    {
        var isValid = verb switch
        {
            "module" or "use" => words.Length == 1,
            "require" => words.Length == 2,
            "replace" => words is [_, "=>", _, ..] or [_, _, "=>", _, ..],
            _ => words.Length > 0 && verb.All(char.IsAsciiLetterLower),
        };
        if (isValid)
            _directives.Add((verb, words));
        return isValid;
    }
}
