namespace Pando.Platform.Observing;

/// <summary>Tells a build tool's own processes from the programs that it runs.</summary>
internal interface IProcessRoles
{
    /// <summary>The real path of the workspace. What the tool's own processes do elsewhere is not recorded.</summary>
    string WorkspaceFolder { get; }

    /// <summary>It is asked only about the process that pando started, and about the children of a tool.</summary>
    /// <param name="arguments">The first words of the process's command line.</param>
    /// <param name="isFirst">Whether pando started it.</param>
    ProcessRole GetRole(IReadOnlyList<string> arguments, bool isFirst);
}
