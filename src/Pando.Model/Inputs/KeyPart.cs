using Pando.Platform;

namespace Pando.Model.Inputs;

/// <summary>
/// One part of a task's cache key: one thing that its result depends on, such as a file or a tool's version.
/// </summary>
/// <param name="Kind">What sort of thing it is.</param>
/// <param name="Name">Which one it is, such as a file's path.</param>
/// <param name="ValueHash">A hash of its value.</param>
/// <param name="DisplayValue">
/// The value as text, if that is safe to print and store: a version, but never an environment variable's value.
/// </param>
internal readonly record struct KeyPart(KeyPartKind Kind, string Name, Digest ValueHash, string? DisplayValue = null)
{
    /// <summary>The display value of an observed path at which nothing exists.</summary>
    public const string AbsentValue = "absent";

    /// <summary>
    /// If this part is the hash of many others, gives those others. They are needed only to explain a key to the user.
    /// </summary>
    public Func<KeyParts>? GetDetails { get; init; }
}
