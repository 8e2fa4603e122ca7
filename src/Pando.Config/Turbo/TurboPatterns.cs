namespace Pando.Config.Turbo;

/// <summary>Translates turbo's file patterns into pando's.</summary>
internal static class TurboPatterns
{
    public const string DefaultInputs = "$default";

    /// <summary>Version 1 wrote variables as <c>$NAME</c> in lists of other things.</summary>
    public static bool IsVariable(string text) =>
        text.StartsWith('$') && !text.StartsWith("$TURBO_", StringComparison.Ordinal);

    public static IEnumerable<string> VariablesAmong(IEnumerable<string> texts) =>
        texts.Where(IsVariable).Select(name => name[1..]);

    /// <summary>For a pattern that starts in a package's folder.</summary>
    public static IEnumerable<string> Translate(string pattern) =>
        pattern switch
        {
            "$TURBO_DEFAULT$" => [DefaultInputs],
            "$TURBO_EXTENDS$" => [],
            _ => SeparateDoubleStars(pattern.Replace("$TURBO_ROOT$/", "//")),
        };

    /// <summary>For a pattern that starts at the workspace.</summary>
    public static IEnumerable<string> TranslateFromRoot(string pattern)
    {
        var sign = pattern.StartsWith('!') ? "!" : "";
        var path = pattern[sign.Length..].Replace("$TURBO_ROOT$/", "");
        return SeparateDoubleStars($"{sign}//{path}");
    }

    /// <summary>
    /// To turbo <c>**</c> crosses folders even where it is only part of a name, as in <c>src/**.ts</c>.
    /// </summary>
    private static string[] SeparateDoubleStars(string pattern)
    {
        var sign = pattern.StartsWith('!') ? "!" : "";
        var parts = pattern[sign.Length..].Split('/');
        var separated = sign + string.Join('/', parts.Select(SeparateDoubleStar));

        // A name that ends in the stars may be a file's too, which only the pattern as written matches.
        var mayNameFile = parts[^1] is [not '*', .., '*', '*'];
        return mayNameFile ? [pattern, separated] : [separated];
    }

    private static string SeparateDoubleStar(string part) =>
        part switch
        {
            ['*', '*', not '*', ..] => $"**/{part[1..]}",
            [not '*', .., '*', '*'] => $"{part[..^1]}/**",
            _ => part,
        };
}
