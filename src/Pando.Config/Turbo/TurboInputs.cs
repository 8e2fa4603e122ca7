using Pando.Model.Configuration;
using Pando.Model.Tasks;

namespace Pando.Config.Turbo;

/// <summary>
/// The <c>inputs</c> of one task of a <c>turbo.json</c>, as pando's patterns. An entry there is a glob, or a map with
/// <c>globs</c> and a <c>mode</c>, which says when turbo hashes them: at <c>startup</c>, just before the task runs
/// (<c>jit</c>), or as <c>dependencyOutputs</c>. The "defaults" are all of the package's own files, which pando writes
/// as <c>$default</c>.
/// </summary>
/// <param name="Patterns">The task's inputs.</param>
/// <param name="JitGlobs">
/// The globs of each entry whose mode is <c>jit</c>. No exclusion among <paramref name="Patterns"/> applies to them.
/// </param>
internal sealed record TurboInputs(List<string> Patterns, List<string[]> JitGlobs)
{
    private const string DefaultInputs = TaskDefinition.DefaultInputsToken;

    /// <summary>Inputs of every task, however narrow its list.</summary>
    private static readonly string[] AlwaysRead = ["package.json", "turbo.json"];

    public static TurboInputs Translate(ConfigNode task)
    {
        var patterns = new List<string>();
        var jitGlobs = new List<string[]>();
        var jitWantsDefaults = false;

        foreach (var input in task["inputs"]?.Items ?? [])
        {
            var mode = input is MapNode ? input["mode"]?.Text : "startup";
            var globs = TranslateGlobs(input);

            // The mode dependencyOutputs needs nothing, since a key holds all the outputs of the task's dependencies.
            if (mode == "startup")
            {
                patterns.AddRange(globs);
            }
            else if (mode != "dependencyOutputs")
            {
                // The mode is jit. A missing or unknown one is read as that too.
                jitWantsDefaults |= globs.Contains(DefaultInputs);
                jitGlobs.Add([.. globs.Where(glob => glob != DefaultInputs)]);
            }
        }

        var inputs = new TurboInputs(patterns, jitGlobs);
        inputs.AddImpliedPatterns(task["dotEnv"]?.Texts ?? [], jitWantsDefaults);
        return inputs;
    }

    private static bool IsExclusion(string pattern) => pattern.StartsWith('!');

    /// <summary>An entry of <c>inputs</c> is one glob, or a map with a list of them.</summary>
    private static IEnumerable<string> TranslateGlobs(ConfigNode input)
    {
        if (input is not MapNode)
            return TurboPatterns.Translate(input.Text!);

        var globs = (input["globs"]?.Texts ?? []).SelectMany(TurboPatterns.Translate);
        return input["withDefaults"]?.Boolean == true ? globs.Prepend(DefaultInputs) : globs;
    }

    /// <summary>
    /// Adds to <see cref="Patterns"/> what turbo reads without being told, and the task's <c>dotEnv</c> files.
    /// </summary>
    private void AddImpliedPatterns(string[] dotEnvFiles, bool jitWantsDefaults)
    {
        // A jit entry that asks for the defaults gets all the sources, whatever the other entries leave out.
        if (jitWantsDefaults)
            Patterns.RemoveAll(IsExclusion);

        // A list of only exclusions implies the defaults. That would stop being so once files are added to it below, so
        // the defaults are then spelled out.
        var hasOnlyExclusions = Patterns.TrueForAll(IsExclusion);
        var addsFiles = JitGlobs.Count > 0 || dotEnvFiles.Length > 0;
        if (Patterns.Count == 0 || jitWantsDefaults || (hasOnlyExclusions && addsFiles))
            Patterns.Insert(0, DefaultInputs);

        var isNarrowed = !hasOnlyExclusions && !Patterns.Contains(DefaultInputs);
        Patterns.AddRange(dotEnvFiles);
        if (isNarrowed)
            Patterns.AddRange(AlwaysRead);

        // Listing the jit globs too lets 'describe' show them, and makes --affected and 'watch' look at them.
        Patterns.AddRange(JitGlobs.SelectMany(globs => globs).Where(glob => !IsExclusion(glob)));
    }
}
