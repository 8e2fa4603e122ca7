using Pando.Model.Configuration;

namespace Pando.Ecosystems.DotNet;

/// <summary>The <c>dotnet</c> section of the config.</summary>
internal sealed class DotNetSettings(WorkspaceSettings settings)
{
    private readonly ConfigNode? _section = settings.Tree?["dotnet"];

    /// <summary>Whether builds must keep the checkout's path out of their outputs.</summary>
    public bool IsPortable => _section?["portable"]?.Boolean ?? false;

    /// <summary>Whether the commit is part of each build's cache key. If null, pando decides per project.</summary>
    public bool? UsesExactStamp => _section?["exactStamp"]?.Boolean;

    /// <summary>The MSBuild properties of every .NET task, including the configuration if it is set.</summary>
    public SortedDictionary<string, string> GetProperties()
    {
        var properties = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var entries = _section?["properties"]?.Entries ?? [];
        foreach (var entry in entries)
            properties[entry.Key] = entry.Value.Text!;

        if (_section?["configuration"]?.Text is { } configuration)
            properties["Configuration"] = configuration;

        return properties;
    }
}
