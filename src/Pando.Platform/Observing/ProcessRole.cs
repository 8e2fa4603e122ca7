namespace Pando.Platform.Observing;

/// <summary>What a process is to the task that started it.</summary>
internal enum ProcessRole
{
    /// <summary>It does the task's work, so all that it uses counts.</summary>
    Task,

    /// <summary>
    /// It is a build tool whose own files pando knows, such as MSBuild. Its uses are marked as a tool's.
    /// </summary>
    Tool,

    /// <summary>It serves other tasks too, as a compiler server does. It is not recorded.</summary>
    Server,
}
