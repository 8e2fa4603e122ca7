namespace Pando.Model.Inputs;

/// <summary>
/// What one part of a cache key stands for. The numbers are hashed and stored, so add new kinds only at the end. The
/// names are printed in messages.
/// </summary>
internal enum KeyPartKind
{
    /// <summary>What the task itself is, such as its command, its arguments or its <c>outputs</c> patterns.</summary>
    Definition,

    /// <summary>An option from outside the task, such as an MSBuild property or a field of a shared manifest.</summary>
    Setting,

    /// <summary>The version or content of a program, such as the .NET SDK.</summary>
    Tool,

    /// <summary>An environment variable.</summary>
    Variable,

    /// <summary>The content of an input file.</summary>
    File,

    /// <summary>An external package, such as <c>react</c> at the version in the lockfile.</summary>
    Package,

    /// <summary>Another task or project of the workspace that the task depends on, such as a library's build.</summary>
    Dependency,

    /// <summary>A path that the task was seen to use, and that nothing declares.</summary>
    Observed,
}
