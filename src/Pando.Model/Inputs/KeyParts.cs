using Pando.Platform;

namespace Pando.Model.Inputs;

internal enum PartKind
{
    Definition,
    Setting,
    Tool,
    Variable,
    File,
    Package,
    Dependency,
}

/// <summary>One thing that a result depends on.</summary>
/// <param name="Kind">What sort of thing.</param>
/// <param name="Name">Which one.</param>
/// <param name="Value">A hash of its value.</param>
/// <param name="Shown">Words for the value, where it is safe to print and store: a version, but never a variable's text.</param>
internal readonly record struct KeyPart(PartKind Kind, string Name, Digest Value, string? Shown = null)
{
    /// <summary>The parts whose hash this one is, for a part that stands for many. They are listed only to explain a key.</summary>
    public Func<KeyParts>? Details { get; init; }
}

/// <summary>All that a result depends on. The key is the hash of this list, and its explanation is the list, so the two cannot disagree.</summary>
internal sealed class KeyParts : List<KeyPart>
{
    public void Add(PartKind kind, string name, Digest value, string? shown = null) =>
        Add(new KeyPart(kind, name, value, shown));

    public void AddPlain(PartKind kind, string name, string value) => Add(kind, name, Digest.Of(value), value);

    public void AddSecret(PartKind kind, string name, params IEnumerable<string> values) =>
        Add(kind, name, Digest.Of(values));

    public Digest Hash()
    {
        using var writer = new DigestWriter();
        foreach (var part in this)
            writer.Add((long)part.Kind).Add(part.Name).Add(part.Value).Add(part.Shown);
        return writer.Finish();
    }

    public IEnumerable<KeyPart> Detailed() => this.SelectMany(part => part.Details?.Invoke().Detailed() ?? [part]);

    /// <summary>Pairs the parts that differ between two lists. One side is null for a part that came or went.</summary>
    public static IEnumerable<PartChange> Compare(IEnumerable<KeyPart> before, IEnumerable<KeyPart> after)
    {
        var (earlier, later) = (
            before.ToLookup(part => (part.Kind, part.Name)),
            after.ToLookup(part => (part.Kind, part.Name))
        );
        foreach (var key in later.Select(group => group.Key).Union(earlier.Select(group => group.Key)))
        {
            static IEnumerable<KeyPart> OnlyIn(IEnumerable<KeyPart> these, IEnumerable<KeyPart> those) =>
                these.ExceptBy(those.Select(part => (part.Value, part.Shown)), part => (part.Value, part.Shown));
            var gone = OnlyIn(earlier[key], later[key]).Select(part => (KeyPart?)part).FirstOrDefault();
            var come = OnlyIn(later[key], earlier[key]).Select(part => (KeyPart?)part).FirstOrDefault();
            if (gone is not null || come is not null)
                yield return new(key.Kind, key.Name, gone, come);
        }
    }
}
