namespace Pando.Platform;

/// <summary>
/// The limits on what pando accepts. Each is far above what a real repository needs, and an input that exceeds one
/// gets an error that names the limit.
/// </summary>
internal static class Limits
{
    /// <summary>The size of a file that is parsed. Sources and outputs are streamed, and have no limit.</summary>
    public const int ParsedFileBytes = 256 << 20;

    /// <summary>The size of one config file.</summary>
    public const int ConfigFileBytes = 16 << 20;

    /// <summary>How deeply the values, elements or blocks of a parsed file may be nested.</summary>
    public const int NestingDepth = 200;

    /// <summary>How many values the aliases of one YAML file may expand to.</summary>
    public const int AliasedValues = 1_000_000;

    /// <summary>How many characters a pattern with braces, such as <c>*.{js,ts}</c>, may have.</summary>
    public const int PatternLength = 4096;

    /// <summary>How many patterns the braces of one pattern may expand to.</summary>
    public const int BraceExpansions = 10_000;

    public const int ProjectCount = 100_000;

    public const int TaskCount = 1_000_000;

    /// <summary>How long a regular expression from the config may take over one string.</summary>
    public static readonly TimeSpan ConfigRegexTimeout = TimeSpan.FromSeconds(1);

    /// <summary>How long one of pando's own regular expressions may take over a whole file.</summary>
    public static readonly TimeSpan FileScanTimeout = TimeSpan.FromSeconds(5);

    /// <summary>How long a background process may keep the output of a finished command open.</summary>
    public static readonly TimeSpan LateOutputTimeout = TimeSpan.FromSeconds(10);

    public static string TooDeepMessage => $"this is nested more than {NestingDepth} deep, which is pando's limit.";
}
