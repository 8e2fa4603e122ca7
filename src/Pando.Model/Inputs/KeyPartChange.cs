namespace Pando.Model.Inputs;

/// <summary>
/// One part that differs between two cache keys. It prints as a sentence, such as "file src/a.cs changed" or "variable
/// CI is now set".
/// </summary>
/// <param name="Kind">The part's kind.</param>
/// <param name="Name">The part's name.</param>
/// <param name="Before">The part in the old key. Null if it was added.</param>
/// <param name="After">The part in the new key. Null if it was removed.</param>
internal sealed record KeyPartChange(KeyPartKind Kind, string Name, KeyPart? Before, KeyPart? After)
{
    public override string ToString()
    {
        if (Kind == KeyPartKind.Observed)
            return DescribeObservedChange();

        var subject = DescribeSubject();
        var isVariable = Kind == KeyPartKind.Variable;

        if (Before is not { } before)
            return isVariable ? $"{subject} is now set" : $"{subject} was added{DescribeNewValue()}";
        if (After is not { } after)
            return isVariable ? $"{subject} is no longer set" : $"{subject} was removed";

        // A file's display value is its mode, such as executable. An ordinary file has none, and is called plain.
        if (before.DisplayValue != after.DisplayValue)
            return $"{subject} changed from {before.DisplayValue ?? "plain"} to {after.DisplayValue ?? "plain"}";

        return $"{subject} changed{DescribeNewValue()}";
    }

    /// <summary>The name of a folder's listing ends in a slash.</summary>
    private string DescribeObservedChange()
    {
        if (Name.EndsWith('/'))
            return $"observed folder {Name} holds other names";
        if (Before?.DisplayValue == KeyPart.AbsentValue)
            return $"observed path {Name} was absent, and now exists";
        return After?.DisplayValue == KeyPart.AbsentValue
            ? $"observed file {Name} was removed"
            : $"observed file {Name} changed";
    }

    private string DescribeSubject() =>
        Kind == KeyPartKind.Definition ? $"the task's {Name}" : $"{Kind.ToString().ToLowerInvariant()} {Name}";

    /// <summary>Gives the new value in brackets, if it has one to show. A file's mode is not worth showing.</summary>
    private string DescribeNewValue()
    {
        var text = After?.DisplayValue;
        return Kind == KeyPartKind.File || string.IsNullOrEmpty(text) ? "" : $" ({text})";
    }
}
