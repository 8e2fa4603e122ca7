using Pando.Model.Configuration;

namespace Pando.Ecosystems.DotNet;

/// <summary>The <c>dotnet</c> section of the config.</summary>
internal sealed class DotNetSettings(Settings settings)
{
    private readonly ConfigNode? _node = settings.Tree?["dotnet"];

    public bool Portable => _node?["portable"]?.Flag ?? false;

    public bool? ExactStamp => _node?["exactStamp"]?.Flag;

    /// <summary>The MSBuild properties of every .NET task, the configuration among them if it is set.</summary>
    public SortedDictionary<string, string> Properties()
    {
        var properties = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in _node?["properties"]?.Entries ?? [])
            properties[entry.Key] = entry.Value.Text!;
        if (_node?["configuration"]?.Text is { } configuration)
            properties["Configuration"] = configuration;
        return properties;
    }
}
