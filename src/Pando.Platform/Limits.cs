namespace Pando.Platform;

/// <summary>How much pando takes in. Each limit is far above what a real repository brings, and past it comes a refusal that names it.</summary>
internal static class Limits
{
    /// <summary>In bytes, for a file that is parsed. Sources and outputs are streamed, and may be of any size.</summary>
    public const int File = 256 << 20;

    public const int ConfigFile = 16 << 20;

    public const int Nesting = 200;

    /// <summary>How many values the aliases of one YAML file may stand for.</summary>
    public const int AliasedValues = 1_000_000;

    public const int PatternLength = 4096;

    /// <summary>How many patterns the braces of one may stand for.</summary>
    public const int Alternatives = 10_000;

    public const int Projects = 100_000;

    public const int Tasks = 1_000_000;

    /// <summary>For one of the config's regular expressions over one text.</summary>
    public static readonly TimeSpan Expression = TimeSpan.FromSeconds(1);

    /// <summary>For one of pando's own, over a whole file.</summary>
    public static readonly TimeSpan Scan = TimeSpan.FromSeconds(5);

    /// <summary>For a background child to close the output of a command that has ended.</summary>
    public static readonly TimeSpan LateOutput = TimeSpan.FromSeconds(10);

    public static string TooDeep => $"this is nested more than {Nesting} deep, which is pando's limit.";
}
