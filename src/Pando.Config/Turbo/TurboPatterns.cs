using Pando.Model.Tasks;

namespace Pando.Config.Turbo;

/// <summary>Translates turbo's file patterns into pando's.</summary>
internal static class TurboPatterns
{
    /// <summary>turbo's way to start a pattern at the workspace.</summary>
    private const string RootPrefix = "$TURBO_ROOT$/";

    /// <summary>Version 1 writes environment variables as <c>$NAME</c> in lists of files and of tasks.</summary>
    public static bool IsVariable(string text) =>
        text.StartsWith('$') && !text.StartsWith("$TURBO_", StringComparison.Ordinal);

    /// <summary>Gives the names of the environment variables in such a list.</summary>
    public static IEnumerable<string> ExtractVariables(IEnumerable<string> texts) =>
        texts.Where(IsVariable).Select(name => name[1..]);

    /// <summary>Translates a pattern that starts in a package's folder.</summary>
    public static IEnumerable<string> Translate(string pattern) =>
        pattern switch
        {
            "$TURBO_DEFAULT$" => [TaskDefinition.DefaultInputsToken],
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

    private static string SeparateDoubleStar(string segment) =>
        segment switch
        {
            ['*', '*', not '*', ..] => $"**/{segment[1..]}",
            [not '*', .., '*', '*'] => $"{segment[..^1]}/**",
            _ => segment,
        };
}
