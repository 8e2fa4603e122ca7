namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// The ways in which the package managers differ when they read a workspace's list of members. The list has patterns of
/// folders, such as <c>packages/*</c>, and exclusions, such as <c>!packages/old</c>.
/// </summary>
internal enum MemberSyntax
{
    /// <summary>A later pattern cancels an earlier exclusion that matches it.</summary>
    Npm,

    /// <summary>Nothing under <c>bower_components</c> is a member.</summary>
    Pnpm,

    /// <summary>Exclusions do nothing.</summary>
    YarnClassic,

    /// <summary>An exclusion also leaves out the folders below.</summary>
    YarnBerry,
}
