using System.Globalization;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Turbo;

/// <summary>What the root <c>turbo.json</c> says to every task, at its top level or under <c>global</c>.</summary>
internal sealed class TurboGlobals(ConfigNode root)
{
    /// <summary>Patterns of the files that every task depends on.</summary>
    public IEnumerable<string> Inputs =>
        Dependencies
            .Concat(root["globalDotEnv"]?.Texts ?? [])
            .Where(pattern => !TurboPatterns.IsVariable(pattern))
            .SelectMany(TurboPatterns.TranslateFromRoot);

    public string[] Env => Gather("globalEnv", "env");

    /// <summary>Version 1 wrote variables as <c>$NAME</c> among the files.</summary>
    public IEnumerable<string> EnvAmongInputs => TurboPatterns.VariablesAmong(Dependencies);

    /// <summary>Null if it is not set, which to version 1 is not the same as empty.</summary>
    public string[]? PassThroughEnv =>
        (Find("globalPassThroughEnv", "passThroughEnv") ?? root["experimentalGlobalPassThroughEnv"])?.Texts;

    public string? EnvMode => Find("envMode", "envMode")?.Text;

    public bool IsVersion1 => root["pipeline"] is not null;

    private string[] Dependencies => Gather("globalDependencies", "inputs");

    /// <summary>
    /// <c>concurrency</c>, as a layer of pando's settings. It only ever lowers the default: a high one is there
    /// to make room for servers, which take no slot in pando.
    /// </summary>
    /// <exception cref="UsageException">It is neither a count nor a percentage.</exception>
    public ConfigNode? TranslateConcurrency()
    {
        if (Find("concurrency", "concurrency") is not { Text: { } text } written)
            return null;
        if (!double.TryParse(text.TrimEnd('%'), CultureInfo.InvariantCulture, out var amount) || amount is not > 0)
            throw written.Place.Error("'concurrency' must be a count, or a percentage such as \"50%\".");

        var count = text.EndsWith('%') ? Environment.ProcessorCount * amount / 100 : amount;
        if (count >= Environment.ProcessorCount)
            return null;

        var settings = MapNode.OfTexts(written.Place, ("parallelism", $"{Math.Max(1, (int)count)}"));
        return MapNode.Of(written.Place, ("settings", settings));
    }

    private ConfigNode? Find(string topLevelKey, string globalKey) => root["global"]?[globalKey] ?? root[topLevelKey];

    private string[] Gather(string topLevelKey, string globalKey) =>
        [.. root[topLevelKey]?.Texts ?? [], .. root["global"]?[globalKey]?.Texts ?? []];
}
