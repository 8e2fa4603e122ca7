using Pando.Model.Configuration;

namespace Pando.Ecosystems.Common;

/// <summary>A value that a <see cref="TomlSlice"/> picks.</summary>
/// <param name="Key">Its dotted key, such as <c>workspace.package</c>.</param>
/// <param name="Value">Null if the file does not set it.</param>
internal readonly record struct TomlValue(string Key, ConfigNode? Value)
{
    /// <summary>Picks the entries of a table whose keys pass a test, and puts a prefix before each key.</summary>
    public static IEnumerable<TomlValue> PickFromTable(
        ConfigNode? table,
        string keyPrefix,
        Func<string, bool> isWanted
    ) =>
        (table?.Entries ?? [])
            .Where(entry => isWanted(entry.Key))
            .Select(entry => new TomlValue(keyPrefix + entry.Key, entry.Value));
}
