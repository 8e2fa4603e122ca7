using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet;

/// <summary>
/// MSBuild's helper processes normally wait for the next build. On Windows they would keep the assemblies of their
/// tasks locked meanwhile: pando's own in <c>.pando</c>, and any that the workspace builds.
/// </summary>
internal static class NodeReuse
{
    /// <summary>Adds to the environment of a <c>dotnet</c> command, and returns it.</summary>
    public static Dictionary<string, string?> TurnOffOnWindows(Dictionary<string, string?> variables)
    {
        if (OperatingSystem.IsWindows())
            variables["MSBUILDDISABLENODEREUSE"] = "1";
        return variables;
    }

    /// <summary>
    /// The same, for a task. If it is observed, a process from an earlier build would do its work unseen.
    /// </summary>
    public static Dictionary<string, string?> TurnOffIfHarmful(Dictionary<string, string?> variables, TaskCall call)
    {
        if (!call.IsObserved)
            return TurnOffOnWindows(variables);

        variables["MSBUILDDISABLENODEREUSE"] = "1";
        variables["DOTNET_CLI_USE_MSBUILD_SERVER"] = "0";
        return variables;
    }
}
