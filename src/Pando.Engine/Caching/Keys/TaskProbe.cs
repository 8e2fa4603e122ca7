using System.Text;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching.Keys;

/// <summary>Runs a task's <c>cache.probe</c>: a command whose output goes into the key.</summary>
internal static class TaskProbe
{
    /// <summary>Returns what the probe printed.</summary>
    /// <exception cref="IOException">It failed, or its output may be incomplete.</exception>
    public static byte[] Run(ConfigNode probe, PlannedTask task, Workspace workspace, CancellationToken cancellation)
    {
        var action = workspace.Actions.CreateCommand(probe, task.Project);

        // The key must not depend on whether this run prints in colour.
        bool IsColourVariable(string name) => workspace.ColourVariables.Any(colour => colour.Name == name);
        var variables = task
            .Call.Variables.Where(variable => !IsColourVariable(variable.Key))
            .ToDictionary(Command.VariableNameComparer);
        var call = task.Call with { Arguments = [], Variables = variables };

        var output = new MemoryStream();
        var isCutShort = false;
        var context = new ActionContext(bytes => output.Write(bytes), LocalExecutor.Instance, cancellation)
        {
            LateOutput = new LateOutputPolicy(Limits.LateOutputTimeout, () => isCutShort = true),
        };
        var exitCode = context.Execute(action.CreateWork(call)).ExitCode;

        if (exitCode != 0)
        {
            var text = Encoding.UTF8.GetString(output.ToArray()).Trim();
            throw new IOException($"its probe failed with exit code {exitCode}. {text}");
        }

        if (isCutShort)
            throw new IOException("its probe left a process running that still holds its output.");
        return output.ToArray();
    }
}
