using System.Globalization;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Turbo;

/// <summary>The root <c>turbo.json</c>'s settings for all tasks, at its top level or under <c>global</c>.</summary>
internal sealed class TurboGlobals(ConfigNode rootFile)
{
    /// <summary>Patterns of the files that every task depends on.</summary>
    public IEnumerable<string> Inputs =>
        Dependencies
            .Concat(rootFile["globalDotEnv"]?.Texts ?? [])
            .Where(pattern => !TurboPatterns.IsVariable(pattern))
            .SelectMany(TurboPatterns.TranslateFromRoot);

    /// <summary>Patterns of the environment variables that enter every task's key.</summary>
    public string[] Env => ReadBothLists(topLevelKey: "globalEnv", keyUnderGlobal: "env");

    /// <summary>The environment variables that turbo 1 lists as <c>$NAME</c> among the global input files.</summary>
    public IEnumerable<string> EnvAmongInputs => TurboPatterns.ExtractVariables(Dependencies);

    /// <summary>
    /// Patterns of the environment variables that every task sees, but that enter no key. Null if it is not set, which
    /// differs from an empty list: in turbo 1, any list hides the variables that are not listed.
    /// </summary>
    public string[]? PassThroughEnv =>
        (FindSetting("globalPassThroughEnv", "passThroughEnv") ?? rootFile["experimentalGlobalPassThroughEnv"])?.Texts;

    public string? EnvMode => FindSetting(topLevelKey: "envMode", keyUnderGlobal: "envMode")?.Text;

    public bool IsVersion1 => rootFile["pipeline"] is not null;

    private string[] Dependencies => ReadBothLists(topLevelKey: "globalDependencies", keyUnderGlobal: "inputs");

    /// <summary>
    /// Translates <c>concurrency</c> into pando's <c>settings.parallelism</c>. Null unless it is below pando's default,
    /// the number of processors: people raise it to make room for tasks that never end, and those do not count toward
    /// pando's limit.
    /// </summary>
    /// <exception cref="UsageException">It is neither a count nor a percentage.</exception>
    public ConfigNode? TranslateConcurrency()
    {
        var concurrency = FindSetting(topLevelKey: "concurrency", keyUnderGlobal: "concurrency");
        if (concurrency?.Text is not { } text)
            return null;

        var isNumber = double.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out var amount);
        var isPositive = isNumber && amount > 0;
        if (!isPositive)
            throw concurrency.Location.CreateError("'concurrency' must be a count, or a percentage such as \"50%\".");

        var count = text.EndsWith('%') ? Environment.ProcessorCount * amount / 100 : amount;
        if (count >= Environment.ProcessorCount)
            return null;

        var settings = MapNode.FromTexts(concurrency.Location, ("parallelism", $"{Math.Max(1, (int)count)}"));
        return MapNode.Create(concurrency.Location, ("settings", settings));
    }

    /// <summary>Finds a setting that may be written in either place. The one under <c>global</c> wins.</summary>
    private ConfigNode? FindSetting(string topLevelKey, string keyUnderGlobal) =>
        rootFile["global"]?[keyUnderGlobal] ?? rootFile[topLevelKey];

    private string[] ReadBothLists(string topLevelKey, string keyUnderGlobal) =>
        [.. rootFile[topLevelKey]?.Texts ?? [], .. rootFile["global"]?[keyUnderGlobal]?.Texts ?? []];
}
