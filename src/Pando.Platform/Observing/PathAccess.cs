namespace Pando.Platform.Observing;

/// <summary>What one system call does with one path.</summary>
/// <param name="FullPath">The path as the call gives it, joined to the folder that it starts at.</param>
/// <param name="Uses">What it does there.</param>
/// <param name="FollowsLink">Whether it follows a link at the end of the path.</param>
/// <param name="IsMove">Whether it moves something to this path.</param>
internal readonly record struct PathAccess(
    string FullPath,
    PathUses Uses,
    bool FollowsLink = true,
    bool IsMove = false
);
