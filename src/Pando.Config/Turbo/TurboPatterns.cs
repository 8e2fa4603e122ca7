using Pando.Model.Tasks;

namespace Pando.Config.Turbo;

/// <summary>
/// Translates the file patterns of a <c>turbo.json</c> into pando's, in which <c>//</c> starts at the workspace:
/// <c>$TURBO_ROOT$/tsconfig.json</c> becomes <c>//tsconfig.json</c>.
/// </summary>
internal static class TurboPatterns
{
    /// <summary>turbo's way to start a pattern at the workspace.</summary>
    private const string RootPrefix = "$TURBO_ROOT$/";

    /// <summary>
    /// Whether an item is an environment variable. turbo 1 writes those as <c>$NAME</c> in lists of files and of tasks.
    /// </summary>
    public static bool IsVariable(string text) =>
        text.StartsWith('$') && !text.StartsWith("$TURBO_", StringComparison.Ordinal);

    /// <summary>Gives the names of the environment variables in a list of files or of tasks.</summary>
    public static IEnumerable<string> ExtractVariables(IEnumerable<string> texts) =>
        texts.Where(IsVariable).Select(name => name[1..]);

    /// <summary>Translates a pattern that starts in a package's folder. It may give no pattern, one or two.</summary>
    public static IEnumerable<string> Translate(string pattern) =>
        pattern switch
        {
            "$TURBO_DEFAULT$" => [TaskDefinition.DefaultInputsToken],

            // This asks to keep the inherited items, and TurboConfig has already added any that there are.
            "$TURBO_EXTENDS$" => [],
            _ => SeparateDoubleStars(pattern.Replace(RootPrefix, "//")),
        };

    /// <summary>Translates a pattern that starts at the workspace.</summary>
    public static IEnumerable<string> TranslateFromRoot(string pattern)
    {
        var negation = pattern.StartsWith('!') ? "!" : "";
        var path = pattern[negation.Length..].Replace(RootPrefix, "");
        return SeparateDoubleStars($"{negation}//{path}");
    }

    /// <summary>
    /// To turbo <c>**</c> crosses folders even where it is only part of a name, as in <c>src/**.ts</c>. To pando it
    /// must be a whole segment, as in <c>src/**/*.ts</c>.
    /// </summary>
    private static string[] SeparateDoubleStars(string pattern)
    {
        var negation = pattern.StartsWith('!') ? "!" : "";
        var segments = pattern[negation.Length..].Split('/');
        var separated = negation + string.Join('/', segments.Select(SeparateDoubleStar));

        // A last segment such as dist** also matches files, which only the pattern as written does.
        var mayNameFile = segments[^1] is [not '*', .., '*', '*'];
        return mayNameFile ? [pattern, separated] : [separated];
    }

    /// <summary>Turns <c>**.ts</c> into <c>**/*.ts</c>, and <c>dist**</c> into <c>dist*/**</c>.</summary>
    private static string SeparateDoubleStar(string segment) =>
        segment switch
        {
            ['*', '*', not '*', ..] => $"**/{segment[1..]}",
            [not '*', .., '*', '*'] => $"{segment[..^1]}/**",
            _ => segment,
        };
}
