using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;

namespace Pando.Ecosystems.Python;

/// <summary>A dependency. It counts whatever its marker says, since it holds on some machine.</summary>
/// <param name="Name">Normalised.</param>
/// <param name="Range">The versions that will do, or an address.</param>
/// <param name="Path">Where it is, as written, if it is in the repository.</param>
internal sealed partial record Requirement(string Name, string? Range, string? Path = null)
{
    /// <summary>The form in which two spellings of one name are equal.</summary>
    public static string Normalize(string name) => Separators().Replace(name, "-").ToLowerInvariant();

    /// <summary>The same for versions. Zeros at the end mean nothing, but where their number sets the upper bound.</summary>
    public static string NormalizeRange(string range) =>
        string.Join(
            ',',
            VersionRanges
                .WithoutSpaces(range)
                .ToLowerInvariant()
                .Split(',')
                .Select(part => part is [>= '0' and <= '9', ..] ? "==" + part : part)
                .Select(part => part is ['~' or '^', ..] ? part : TrailingZeros().Replace(part, ""))
                .Order(StringComparer.Ordinal)
        );

    /// <summary>Reads a line such as <c>Some_Name[extra] >=1, &lt;2 ; python_version > "3.9"</c>. Null if it names nothing.</summary>
    public static Requirement? Parse(string line)
    {
        if ((Egg().Match(line) is { Success: true } egg ? egg : Line().Match(line)) is not { Success: true } match)
            return null;
        var (name, address) = (Normalize(match.Groups["name"].Value), match.Groups["address"].Value);
        return address == ""
            ? new(
                name,
                match.Groups["range"].Value.Replace(" ", "").Trim('(', ')') is { Length: > 0 } range ? range : null
            )
            : new(
                name,
                address,
                LocalAddress().Match(address) is { Success: true } local
                    ? Uri.UnescapeDataString(local.Groups["path"].Value)
                    : null
            );
    }

    /// <summary>Reads an entry of one of Poetry's tables, which may be a list of alternatives.</summary>
    public static IEnumerable<Requirement> FromPoetry(MapEntry entry) =>
        entry.Key == "python"
            ? []
            : (entry.Value is ListNode ? entry.Value.Items : [entry.Value]).Select(choice => new Requirement(
                Normalize(entry.Key),
                choice.Text ?? choice["version"]?.Text,
                choice["path"]?.Text
            ));

    [GeneratedRegex(@"(?:\.0+)+(?=\z|[a-z+]|\.[a-z])")]
    private static partial Regex TrailingZeros();

    [GeneratedRegex("[-_.]+")]
    private static partial Regex Separators();

    [GeneratedRegex(
        @"^\s*(?:-e\s+)?(?<name>[A-Za-z0-9][A-Za-z0-9._-]*)\s*(?:\[[^\]]*\])?\s*(?:@\s*(?<address>[^\s;]+)|(?<range>[^;#]*))"
    )]
    private static partial Regex Line();

    /// <summary>The older form, which PDM writes for an editable dependency.</summary>
    [GeneratedRegex(@"^\s*(?:-e\s+)?(?<address>[^\s#@]+)#egg=(?<name>[A-Za-z0-9._-]+)")]
    private static partial Regex Egg();

    /// <summary>Hatch and PDM each have a word for the project's own folder.</summary>
    [GeneratedRegex(@"^(?:\{root:uri\}/|file:///\$\{PROJECT_ROOT\}/|file:(?://)?|(?=\.))(?<path>[^#]*)")]
    private static partial Regex LocalAddress();
}
