namespace Pando.Engine.Changes;

/// <summary>How a change touches a project. The values are compared, so their order matters.</summary>
internal enum ProjectStatus
{
    Unaffected,

    /// <summary>One of its inputs changed, or it depends on something that is affected.</summary>
    Affected,

    /// <summary>A file in its own folder changed.</summary>
    Modified,
}
