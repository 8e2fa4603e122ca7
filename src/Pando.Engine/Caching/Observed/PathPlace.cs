namespace Pando.Engine.Caching.Observed;

/// <summary>What sort of place a full path lies in.</summary>
internal enum PathPlace
{
    Workspace,

    /// <summary>
    /// The temporary folder, or a tool's own cache. Of what is there, only a program that is run counts.
    /// </summary>
    Scratch,

    /// <summary>Anywhere else.</summary>
    Outside,
}
