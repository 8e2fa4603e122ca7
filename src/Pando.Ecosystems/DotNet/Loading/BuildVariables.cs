using System.Collections.Frozen;
using Pando.MSBuild.Protocol;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>Works out which environment variables can change a project. MSBuild reads each one as a property.</summary>
/// <param name="taskVariables">The environment variables that every task gets beside the inherited ones.</param>
internal sealed class BuildVariables(IReadOnlyDictionary<string, string> taskVariables)
{
    /// <summary>
    /// The SDK and packages read these only to find things on this machine. If they counted, no two machines would
    /// share a cache key.
    /// </summary>
    private static readonly FrozenSet<string> MachineVariables = (
        "HOME USERPROFILE PATH TEMP TMP TMPDIR USER USERNAME APPDATA LOCALAPPDATA PWD SHELL LANG OS WINDIR SYSTEMROOT "
        + "SYSTEMDRIVE PROGRAMFILES PROGRAMW6432 COMSPEC NUMBER_OF_PROCESSORS PROCESSOR_ARCHITECTURE NUGET_PACKAGES"
    )
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private readonly KeyValuePair<string, string>[] _environment = GetSortedEnvironment(taskVariables);

    /// <summary>
    /// The names of the properties that the SDK's own files read. <see cref="EvaluationCache"/> fills it in.
    /// </summary>
    public HashSet<string> NamesReadBySdk { get; } = new(StringComparer.OrdinalIgnoreCase);

    private HashSet<string> DefinedNames =>
        field ??= _environment.Select(variable => variable.Key).ToHashSet(StringComparer.OrdinalIgnoreCase);

    /// <summary>The value that MSBuild would take from the environment for this property, or null.</summary>
    public string? GetValue(string name) =>
        Array.Find(_environment, variable => variable.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>Whether an environment variable of this name would change the project.</summary>
    public bool AffectsProject(string name, Evaluation evaluation)
    {
        if (IsSdkSetting(name) || evaluation.PropertiesRead.Contains(name, StringComparer.OrdinalIgnoreCase))
            return true;

        return IsBuildSetting(name)
            && evaluation.PropertiesReadByPackages.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>The environment variables that are set and that affect any of these projects, sorted by name.</summary>
    public IEnumerable<KeyValuePair<string, string>> GetVariablesReadBy(params IEnumerable<Evaluation> evaluations)
    {
        var readNames = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var evaluation in evaluations)
        {
            readNames.UnionWith(evaluation.PropertiesRead);
            readNames.UnionWith(
                evaluation.PropertiesReadByPackages.Where(name => DefinedNames.Contains(name) && IsBuildSetting(name))
            );
        }

        return _environment.Where(variable => readNames.Contains(variable.Key) || IsSdkSetting(variable.Key));
    }

    private static KeyValuePair<string, string>[] GetSortedEnvironment(IReadOnlyDictionary<string, string> variables)
    {
        // Any command with these variables has the environment that MSBuild will have.
        var environment = new Command([], "", variables.WithChanges()).BuildEnvironment();
        var normalized = environment.Select(variable =>
            KeyValuePair.Create(Command.NormalizeVariableName(variable.Key), variable.Value)
        );
        return [.. normalized.OrderBy(variable => variable.Key, StringComparer.Ordinal)];
    }

    /// <summary>Whether the variable says how to build, rather than describing the machine or its tools.</summary>
    private static bool IsBuildSetting(string name) =>
        !MachineVariables.Contains(name)
        && !name.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)
        && !name.StartsWith("DOTNET_", StringComparison.OrdinalIgnoreCase);

    private bool IsSdkSetting(string name) => NamesReadBySdk.Contains(name) && IsBuildSetting(name);
}
