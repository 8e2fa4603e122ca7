using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;

namespace Pando.Ecosystems.Python;

/// <summary>
/// A dependency of a Python project. Its environment marker, such as <c>; sys_platform == "win32"</c>, is ignored, so
/// that the dependencies are the same on every machine.
/// </summary>
/// <param name="Name">The package's normalized name.</param>
/// <param name="Range">The versions that will do, or a URL.</param>
/// <param name="Path">Its path as written, if it is a local one.</param>
internal sealed partial record Requirement(string Name, string? Range, string? Path = null)
{
    private const string NameAndExtras = @"^\s*(?:-e\s+)?(?<name>[A-Za-z0-9][A-Za-z0-9._-]*)\s*(?:\[[^\]]*\])?\s*";
    private const string UrlOrRange = @"(?:@\s*(?<address>[^\s;]+)|(?<range>[^;#]*))";

    /// <summary>Gives the form in which two spellings of one name are equal.</summary>
    public static string NormalizeName(string name) => Separators().Replace(name, "-").ToLowerInvariant();

    /// <summary>Gives the form in which two spellings of one range are equal.</summary>
    public static string NormalizeRange(string range)
    {
        var clauses = VersionRanges.RemoveSpaces(range).ToLowerInvariant().Split(',');
        return string.Join(',', clauses.Select(NormalizeClause).Order(StringComparer.Ordinal));
    }

    /// <summary>Reads a line such as <c>Some_Name[extra] >=1, &lt;2 ; python_version > "3.9"</c>.</summary>
    /// <returns>Null if the line names no package.</returns>
    public static Requirement? Parse(string line)
    {
        var match = EggLine().Match(line);
        if (!match.Success)
            match = StandardLine().Match(line);
        if (!match.Success)
            return null;

        var name = NormalizeName(match.Groups["name"].Value);
        var url = match.Groups["address"].Value;
        if (url != "")
            return new Requirement(name, url, FindLocalPath(url));

        var range = match.Groups["range"].Value.Replace(" ", "").Trim('(', ')');
        return new Requirement(name, range == "" ? null : range);
    }

    /// <summary>Reads an entry of one of Poetry's tables, which may be a list of alternatives.</summary>
    public static IEnumerable<Requirement> ParsePoetryEntry(MapEntry entry)
    {
        // This entry is the version of the interpreter, and not a package.
        if (entry.Key == "python")
            return [];

        var name = NormalizeName(entry.Key);
        var alternatives = entry.Value is ListNode ? entry.Value.Items : [entry.Value];
        return alternatives.Select(value => new Requirement(
            name,
            value.Text ?? value["version"]?.Text,
            value["path"]?.Text
        ));
    }

    private static string NormalizeClause(string clause)
    {
        // Zeros at the end mean nothing, except after ~ and ^, where their number sets the upper bound.
        if (clause is ['~' or '^', ..])
            return clause;

        var isBareVersion = clause is [>= '0' and <= '9', ..];
        return TrailingZeros().Replace(isBareVersion ? "==" + clause : clause, "");
    }

    private static string? FindLocalPath(string url)
    {
        var match = LocalUrl().Match(url);
        if (!match.Success)
            return null;
        return FileUrl.TrimSlashesBeforeDrive(Uri.UnescapeDataString(match.Groups["path"].Value));
    }

    [GeneratedRegex(@"(?:\.0+)+(?=\z|[a-z+]|\.[a-z])")]
    private static partial Regex TrailingZeros();

    [GeneratedRegex("[-_.]+")]
    private static partial Regex Separators();

    [GeneratedRegex(NameAndExtras + UrlOrRange)]
    private static partial Regex StandardLine();

    /// <summary>The older form <c>URL#egg=name</c>, which PDM writes for an editable dependency.</summary>
    [GeneratedRegex(@"^\s*(?:-e\s+)?(?<address>[^\s#@]+)#egg=(?<name>[A-Za-z0-9._-]+)")]
    private static partial Regex EggLine();

    /// <summary>Hatch writes the project's folder as <c>{root:uri}</c>, and PDM as <c>${PROJECT_ROOT}</c>.</summary>
    [GeneratedRegex(@"^(?:\{root:uri\}/|file:///\$\{PROJECT_ROOT\}/|file:(?://)?|(?=\.))(?<path>[^#]*)")]
    private static partial Regex LocalUrl();
}
