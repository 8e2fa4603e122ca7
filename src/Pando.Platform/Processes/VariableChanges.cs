namespace Pando.Platform.Processes;

/// <summary>Builds the environment variables that a <see cref="Command"/> sets. A null value unsets one.</summary>
internal static class VariableChanges
{
    /// <summary>Returns a copy of the variables, with the changes applied.</summary>
    /// <typeparam name="T">
    /// <c>string</c> or <c>string?</c>, so that dictionaries of both are accepted. A constraint cannot name a sealed
    /// class, so it names an interface of <c>string</c>.
    /// </typeparam>
    public static Dictionary<string, string?> WithChanges<T>(
        this IReadOnlyDictionary<string, T> variables,
        params IEnumerable<(string Name, string? Value)> changes
    )
        where T : IComparable<string>?
    {
        var result = new Dictionary<string, string?>(Command.VariableNameComparer);
        foreach (var (name, value) in variables)
            result[name] = value?.ToString();
        foreach (var (name, value) in changes)
            result[name] = value;
        return result;
    }
}
