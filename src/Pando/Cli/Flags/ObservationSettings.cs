using System.CommandLine;
using Pando.Platform;

namespace Pando.Cli.Flags;

/// <summary>Reads <c>--observe</c> and <c>--auto-cache</c>, and the environment variables that they override.</summary>
internal static class ObservationSettings
{
    private const string ModeVariable = "PANDO_OBSERVE";
    private const string AutoCacheVariable = "PANDO_AUTO_CACHE";

    /// <summary>Gets the keyword of the mode. Null if neither the flag nor the variable is set.</summary>
    public static string? GetMode(ParseResult parsed, Func<string, string?> getVariable)
    {
        if (parsed.GetKeyword(RunFlags.Observe) is { } keyword)
            return keyword;

        var text = getVariable(ModeVariable);
        var word = text?.Trim().ToLowerInvariant();
        return word switch
        {
            null or "" => null,
            "auto" or "required" or "off" => word,
            _ => throw new UsageException($"{ModeVariable} cannot be '{text}'. It takes auto, required or off."),
        };
    }

    /// <summary>Null if neither the flag nor the variable is set.</summary>
    public static bool? GetAutoCache(ParseResult parsed, Func<string, string?> getVariable)
    {
        if (parsed.GetValue(RunFlags.AutoCache))
            return true;

        var text = getVariable(AutoCacheVariable);
        return text?.Trim().ToLowerInvariant() switch
        {
            null or "" => null,
            "1" or "true" => true,
            "0" or "false" => false,
            _ => throw new UsageException($"{AutoCacheVariable} cannot be '{text}'. It takes 1, true, 0 or false."),
        };
    }
}
