using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Cargo;

/// <summary>Finds the files that a Rust file names with <c>include!</c> and its kin, or with <c>#[path]</c>.</summary>
internal static partial class RustSource
{
    /// <summary>Marks a path that starts at the package's folder, and not at the file's.</summary>
    public const string ManifestDirPrefix = "$CARGO_MANIFEST_DIR/";

    private const string IncludeMacro = """\binclude(?:_str|_bytes)?!\s*[({[]\s*""";
    private const string ManifestDir = """(?<manifest>concat!\s*\(\s*env!\s*\(\s*"CARGO_MANIFEST_DIR"\s*\)\s*,\s*)""";
    private const string PathAttribute = """#\[\s*(?:cfg_attr\s*\([^\]]*?,\s*)?path\s*=\s*""";
    private const string StringLiteral = """(?:r#*)?"(?<path>[^"\n]+)["]""";

    /// <summary>
    /// A marker, and not a path. <see cref="Scan"/> returns it for a file that has a <c>mod name;</c>, which loads
    /// another file.
    /// </summary>
    public static readonly SourceMatch HasModules = new("");

    /// <summary>
    /// Returns each path that the text names, and then <see cref="HasModules"/> if that applies. A path is relative to
    /// the file's folder, unless it starts with <see cref="ManifestDirPrefix"/>.
    /// </summary>
    public static IEnumerable<SourceMatch> Scan(string text)
    {
        foreach (Match include in Include().Matches(text))
        {
            var path = include.Groups["path"].Value;
            var startsAtManifest = include.Groups["manifest"].Success;
            yield return new SourceMatch(startsAtManifest ? ManifestDirPrefix + path.TrimStart('/', '\\') : path);
        }

        if (ModuleDeclaration().IsMatch(text))
            yield return HasModules;
    }

    /// <summary>
    /// Matches the start of <c>include_str!("a.txt")</c>, <c>include!(concat!(env!("CARGO_MANIFEST_DIR"), "/a.rs"))</c>
    /// or <c>#[path = "a.rs"]</c>, up to the end of the path.
    /// </summary>
    [GeneratedRegex($"(?:{IncludeMacro}{ManifestDir}?|{PathAttribute}){StringLiteral}")]
    private static partial Regex Include();

    [GeneratedRegex(@"\bmod\s+\w+\s*;")]
    private static partial Regex ModuleDeclaration();
}
