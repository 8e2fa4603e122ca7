using System.Collections.Frozen;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet;

/// <summary>MSBuild reads each environment variable as a property. This says which of them can change a project.</summary>
internal sealed class BuildVariables(IReadOnlyDictionary<string, string> given)
{
    /// <summary>The SDK reads these only to find things on this machine, so they would make every key a machine's own.</summary>
    private static readonly FrozenSet<string> Machine = ("HOME USERPROFILE PATH TEMP TMP TMPDIR USER USERNAME APPDATA LOCALAPPDATA PWD SHELL LANG OS WINDIR SYSTEMROOT "
        + "SYSTEMDRIVE PROGRAMFILES PROGRAMW6432 COMSPEC NUMBER_OF_PROCESSORS PROCESSOR_ARCHITECTURE NUGET_PACKAGES").Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private readonly KeyValuePair<string, string>[] _all = [.. new Command([], "", given.With())
        .Environment().OrderBy(pair => pair.Key, StringComparer.Ordinal)];

    /// <summary>The properties that the SDK's own files read.</summary>
    public HashSet<string> SdkNames { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="names">The names that the project's files read.</param>
    /// <param name="variable">A variable's name.</param>
    public bool Reads(IEnumerable<string> names, string variable) => IsReadBySdk(variable) || names.Contains(variable, StringComparer.OrdinalIgnoreCase);

    /// <summary>Those that are set now, and that a project with these names reads.</summary>
    public IEnumerable<KeyValuePair<string, string>> SetFor(IEnumerable<string> names)
    {
        var own = names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        return _all.Where(pair => own.Contains(pair.Key) || IsReadBySdk(pair.Key));
    }

    private bool IsReadBySdk(string variable) => SdkNames.Contains(variable) && !Machine.Contains(variable)
        && !variable.StartsWith("MSBuild", StringComparison.OrdinalIgnoreCase) && !variable.StartsWith("DOTNET_", StringComparison.OrdinalIgnoreCase);
}
