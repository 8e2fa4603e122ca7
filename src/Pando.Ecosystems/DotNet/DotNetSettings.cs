using Pando.Model.Configuration;

namespace Pando.Ecosystems.DotNet;

internal sealed class DotNetSettings(ConfigNode? node)
{
    public bool Portable => node?["portable"]?.Flag ?? false;

    public bool? ExactStamp => node?["exactStamp"]?.Flag;

    /// <summary>The MSBuild properties of every .NET task, the configuration among them if it is set.</summary>
    public SortedDictionary<string, string> Properties()
    {
        var properties = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var entry in node?["properties"]?.Entries ?? [])
            properties[entry.Key] = entry.Value.Text!;
        if (node?["configuration"]?.Text is { } configuration)
            properties["Configuration"] = configuration;
        return properties;
    }
}
