namespace Pando.Model.Inputs;

/// <summary>One difference between two cache keys, which prints as a sentence.</summary>
/// <param name="Kind">The part's kind.</param>
/// <param name="Name">The part's name.</param>
/// <param name="Before">Null if the part was added.</param>
/// <param name="After">Null if the part was removed.</param>
internal sealed record KeyPartChange(KeyPartKind Kind, string Name, KeyPart? Before, KeyPart? After)
{
    public override string ToString()
    {
        var subject = DescribeSubject();
        var isVariable = Kind == KeyPartKind.Variable;

        if (Before is not { } before)
            return isVariable ? $"{subject} is now set" : $"{subject} was added{DescribeNewValue()}";
        if (After is not { } after)
            return isVariable ? $"{subject} is no longer set" : $"{subject} was removed";

        // A file's text is its mode, such as executable. An ordinary file has none, and is called plain.
        if (before.DisplayValue != after.DisplayValue)
            return $"{subject} changed from {before.DisplayValue ?? "plain"} to {after.DisplayValue ?? "plain"}";

        return $"{subject} changed{DescribeNewValue()}";
    }

    private string DescribeSubject() =>
        Kind == KeyPartKind.Definition ? $"the task's {Name}" : $"{Kind.ToString().ToLowerInvariant()} {Name}";

    private string DescribeNewValue()
    {
        var text = After?.DisplayValue;
        return Kind == KeyPartKind.File || string.IsNullOrEmpty(text) ? "" : $" ({text})";
    }
}
