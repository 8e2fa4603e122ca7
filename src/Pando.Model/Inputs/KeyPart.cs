using Pando.Platform;

namespace Pando.Model.Inputs;

/// <summary>One thing that a task's result depends on.</summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Name">Which one it is, such as a file's path.</param>
/// <param name="ValueHash">A hash of its value.</param>
/// <param name="DisplayValue">
/// The value as text, if that is safe to print and store: a version, but never an environment variable's value.
/// </param>
internal readonly record struct KeyPart(KeyPartKind Kind, string Name, Digest ValueHash, string? DisplayValue = null)
{
    /// <summary>
    /// For a part that is the hash of many others, gives those others. They are listed only to explain a key.
    /// </summary>
    public Func<KeyParts>? GetDetails { get; init; }
}
