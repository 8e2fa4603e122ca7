using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Engine.Caching.Observed;

/// <summary>What is at the path of an observed input.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Digest">The hash of a file's content, a link's target or a folder's names.</param>
/// <param name="Note">What its key part shows, such as "executable". It is hashed too.</param>
internal readonly record struct InputState(InputKind Kind, Digest Digest = default, string? Note = null)
{
    public static readonly InputState Absent = new(InputKind.Absent, Note: KeyPart.AbsentValue);
    public static readonly InputState Folder = new(InputKind.Folder, Note: "folder");
}
