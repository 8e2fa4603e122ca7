namespace Pando.Platform.Processes;

/// <summary>The variables that a program gets beside the inherited ones. Null unsets one.</summary>
internal static class VariableChanges
{
    public static Dictionary<string, string?> With<T>(
        this IReadOnlyDictionary<string, T> variables,
        params IEnumerable<(string Name, string? Value)> changes
    )
        where T : IComparable<string>?
    {
        var changed = new Dictionary<string, string?>(Command.VariableNames);
        foreach (var (name, value) in variables.Select(pair => (pair.Key, pair.Value?.ToString())).Concat(changes))
            changed[name] = value;
        return changed;
    }
}
