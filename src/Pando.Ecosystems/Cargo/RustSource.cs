using System.Text.RegularExpressions;
using Pando.Ecosystems.Common;

namespace Pando.Ecosystems.Cargo;

/// <summary>Finds the files that a Rust file names.</summary>
internal static partial class RustSource
{
    /// <summary>Leads a path that starts at the package's folder, and not at the file's.</summary>
    public const string FromManifest = "$CARGO_MANIFEST_DIR/";

    /// <summary>Says that it declares modules whose code is in other files.</summary>
    public static readonly SourceMatch HasModules = new("");

    public static IEnumerable<SourceMatch> Scan(string text) =>
        Include()
            .Matches(text)
            .Select(match => new SourceMatch(
                match.Groups["manifest"].Success
                    ? FromManifest + match.Groups["path"].Value.TrimStart('/')
                    : match.Groups["path"].Value
            ))
            .Concat(Module().IsMatch(text) ? [HasModules] : []);

    [GeneratedRegex(
        """(?:\binclude(?:_str|_bytes)?!\s*[({[]\s*(?<manifest>concat!\s*\(\s*env!\s*\(\s*"CARGO_MANIFEST_DIR"\s*\)\s*,\s*)?|#\[\s*(?:cfg_attr\s*\([^\]]*?,\s*)?path\s*=\s*)(?:r#*)?"(?<path>[^"\n]+)["]"""
    )]
    private static partial Regex Include();

    [GeneratedRegex(@"\bmod\s+\w+\s*;")]
    private static partial Regex Module();
}
