using Pando.Model.Configuration;

namespace Pando.Config.Turbo;

/// <summary>The <c>inputs</c> of one task of a <c>turbo.json</c>, as pando's patterns.</summary>
internal sealed class TurboInputs
{
    /// <summary>Inputs of every task, however narrow its list.</summary>
    private static readonly string[] AlwaysRead = ["package.json", "turbo.json"];

    public TurboInputs(ConfigNode task)
    {
        var hasDeferredDefaults = false;
        foreach (var input in task["inputs"]?.Items ?? [])
        {
            var written = input is MapNode ? input["globs"]?.Texts ?? [] : [input.Text!];
            var globs = written.SelectMany(TurboPatterns.Translate);
            var withDefaults = input["withDefaults"]?.Flag == true;
            if (input is not MapNode || input["mode"]?.Text == "startup")
            {
                Patterns.AddRange(withDefaults ? globs.Prepend(TurboPatterns.DefaultInputs) : globs);
            }
            else if (input["mode"]?.Text != "dependencyOutputs")
            {
                // The mode dependencyOutputs needs nothing: a key holds all the outputs of each task that it waits for.
                hasDeferredDefaults |= withDefaults || globs.Contains(TurboPatterns.DefaultInputs);
                Deferred.Add([.. globs.Where(glob => glob != TurboPatterns.DefaultInputs)]);
            }
        }

        // The deferred entry asks for all the sources, whatever the others leave out.
        if (hasDeferredDefaults)
            Patterns.RemoveAll(IsExclusion);

        var namesNothing = Patterns.TrueForAll(IsExclusion);
        var dotEnv = task["dotEnv"]?.Texts ?? [];
        var addsFiles = Deferred.Count > 0 || dotEnv.Length > 0;
        if (Patterns.Count == 0 || hasDeferredDefaults || (namesNothing && addsFiles))
            Patterns.Insert(0, TurboPatterns.DefaultInputs);

        var isNarrowed = !namesNothing && !Patterns.Contains(TurboPatterns.DefaultInputs);
        Patterns.AddRange(dotEnv);
        if (isNarrowed)
            Patterns.AddRange(AlwaysRead);

        // Listing them too lets 'describe' show them, and --affected and 'watch' look at this task's own inputs.
        Patterns.AddRange(Deferred.SelectMany(globs => globs).Where(glob => !IsExclusion(glob)));
    }

    public List<string> Patterns { get; } = [];

    /// <summary>
    /// The globs of each <c>jit</c> entry. No exclusion among <see cref="Patterns"/> applies to them.
    /// </summary>
    public List<string[]> Deferred { get; } = [];

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');
}
