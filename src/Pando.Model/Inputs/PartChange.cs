namespace Pando.Model.Inputs;

internal sealed record PartChange(PartKind Kind, string Name, KeyPart? Before, KeyPart? After)
{
    public override string ToString()
    {
        var subject = Kind switch
        {
            PartKind.Definition => $"the task's {Name}",
            _ => $"{Kind.ToString().ToLowerInvariant()} {Name}",
        };
        return (Before, After) switch
        {
            (null, _) => Kind == PartKind.Variable ? $"{subject} is now set" : $"{subject} was added{Value(After)}",
            (_, null) => Kind == PartKind.Variable ? $"{subject} is no longer set" : $"{subject} was removed",
            ({ Shown: var before }, { Shown: var after }) when before != after =>
                $"{subject} changed from {before ?? "plain"} to {after ?? "plain"}",
            _ => $"{subject} changed{Value(After)}",
        };

        string Value(KeyPart? part) =>
            Kind != PartKind.File && part?.Shown is { Length: > 0 } shown ? $" ({shown})" : "";
    }
}
