using System.Collections.Frozen;
using Pando.MSBuild.Protocol;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>MSBuild reads each environment variable as a property. This says which of them can change a project.</summary>
internal sealed class BuildVariables(IReadOnlyDictionary<string, string> given)
{
    /// <summary>The SDK and packages read these only to find things on this machine, so they would make every key a machine's own.</summary>
    private static readonly FrozenSet<string> Machine = (
        "HOME USERPROFILE PATH TEMP TMP TMPDIR USER USERNAME APPDATA LOCALAPPDATA PWD SHELL LANG OS WINDIR SYSTEMROOT "
        + "SYSTEMDRIVE PROGRAMFILES PROGRAMW6432 COMSPEC NUMBER_OF_PROCESSORS PROCESSOR_ARCHITECTURE NUGET_PACKAGES"
    )
        .Split(' ')
        .ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private readonly KeyValuePair<string, string>[] _all =
    [
        .. new Command([], "", given.With()).Environment().OrderBy(pair => pair.Key, StringComparer.Ordinal),
    ];

    /// <summary>The properties that the SDK's own files read.</summary>
    public HashSet<string> SdkNames { get; } = new(StringComparer.OrdinalIgnoreCase);

    private HashSet<string> SetNames => field ??= new(_all.Select(pair => pair.Key), StringComparer.OrdinalIgnoreCase);

    /// <summary>The value that MSBuild would give a property of this name, or null.</summary>
    public string? ValueOf(string name) =>
        Array.Find(_all, pair => pair.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>Whether a variable of this name would change the project.</summary>
    public bool Reads(Evaluation evaluation, string variable) =>
        IsReadBySdk(variable)
        || evaluation.Names.Contains(variable, StringComparer.OrdinalIgnoreCase)
        || (IsSetting(variable) && evaluation.PackageNames.Contains(variable, StringComparer.OrdinalIgnoreCase));

    /// <summary>Those that are set now, and that any of these projects reads.</summary>
    public IEnumerable<KeyValuePair<string, string>> SetFor(params IEnumerable<Evaluation> evaluations)
    {
        var read = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var evaluation in evaluations)
        {
            read.UnionWith(evaluation.Names);
            read.UnionWith(evaluation.PackageNames.Where(name => SetNames.Contains(name) && IsSetting(name)));
        }

        return _all.Where(pair => read.Contains(pair.Key) || IsReadBySdk(pair.Key));
    }

    private static bool IsSetting(string variable) =>
        !Machine.Contains(variable)
        && !variable.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase)
        && !variable.StartsWith("DOTNET_", StringComparison.OrdinalIgnoreCase);

    private bool IsReadBySdk(string variable) => SdkNames.Contains(variable) && IsSetting(variable);
}
