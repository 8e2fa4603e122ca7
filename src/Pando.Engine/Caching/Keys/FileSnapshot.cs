using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>A file as it was when it was read.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="State">Its timestamps and the hash of its content.</param>
/// <param name="FollowsLink">Whether the state is that of a link's target, and not of the link itself.</param>
internal readonly record struct FileSnapshot(WorkspacePath Path, FileState State, bool FollowsLink = false);
