using Pando.Platform;

namespace Pando.Model.Inputs;

/// <summary>
/// All that a task's result depends on. The cache key is the hash of this list, and the key's explanation is the list
/// itself, so the two cannot disagree.
/// </summary>
internal sealed class KeyParts : List<KeyPart>
{
    /// <summary>Adds a value that is already hashed, with the text to show for it, if any.</summary>
    public void Add(KeyPartKind kind, string name, Digest value, string? shown = null) =>
        Add(new KeyPart(kind, name, value, shown));

    /// <summary>Adds a value that may be printed and stored.</summary>
    public void AddPlain(KeyPartKind kind, string name, string value) => Add(kind, name, Digest.Compute(value), value);

    /// <summary>Adds values of which only a hash is kept.</summary>
    public void AddSecret(KeyPartKind kind, string name, params IEnumerable<string> values) =>
        Add(kind, name, Digest.Compute(values));

    public Digest ComputeHash()
    {
        using var writer = new DigestWriter();
        foreach (var part in this)
            writer.Add((long)part.Kind).Add(part.Name).Add(part.ValueHash).Add(part.DisplayValue);

        return writer.Finish();
    }

    /// <summary>Lists the parts, with each one that is the hash of other parts replaced by those parts.</summary>
    public IEnumerable<KeyPart> ExpandDetails() =>
        this.SelectMany(part => part.GetDetails?.Invoke().ExpandDetails() ?? [part]);

    /// <summary>Finds the parts that were added, removed or changed. Parts are paired by kind and name.</summary>
    public static IEnumerable<KeyPartChange> Compare(IEnumerable<KeyPart> before, IEnumerable<KeyPart> after)
    {
        // Several parts may have the same kind and name. At most one change is reported for them all.
        var oldParts = before.ToLookup(part => (part.Kind, part.Name));
        var newParts = after.ToLookup(part => (part.Kind, part.Name));
        var identities = newParts.Select(group => group.Key).Union(oldParts.Select(group => group.Key));

        foreach (var identity in identities)
        {
            var removed = FindFirstMissing(oldParts[identity], others: newParts[identity]);
            var added = FindFirstMissing(newParts[identity], others: oldParts[identity]);
            if (removed is not null || added is not null)
                yield return new KeyPartChange(identity.Kind, identity.Name, removed, added);
        }
    }

    /// <summary>Finds the first of the parts whose value is not among the others.</summary>
    private static KeyPart? FindFirstMissing(IEnumerable<KeyPart> parts, IEnumerable<KeyPart> others)
    {
        var otherValues = others.Select(part => (part.ValueHash, part.DisplayValue)).ToHashSet();
        foreach (var part in parts)
        {
            if (!otherValues.Contains((part.ValueHash, part.DisplayValue)))
                return part;
        }

        return null;
    }
}
