using System.Text.Json;
using Pando.Ecosystems.Commands;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>Runs a custom executor. It gets a JSON request on standard input. Its exit code is the result.</summary>
/// <param name="executor">What to run.</param>
/// <param name="options">The task's options.</param>
/// <param name="writeContext">Writes the request's <c>workspace</c> and <c>project</c>.</param>
internal sealed class CustomExecutorAction(
    CustomExecutor executor,
    ConfigNode? options,
    Action<Utf8JsonWriter> writeContext
) : TaskAction
{
    public CustomExecutor Executor => executor;

    public override bool IsDefinedByArguments => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => [executor.Address, .. call.Arguments];

    public override CommandPaths FindCommandPaths(WorkspacePath project, WorkspacePath folder)
    {
        var paths = new ScriptPaths(executor.Checkout, project);
        foreach (var file in executor.FindFiles())
            paths.Add(file);

        return paths.ToCommandPaths();
    }

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        executor.Validate();
        return ActionRequirements.None;
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.Add(KeyPartKind.Tool, "executor", executor.ComputeHash());
        key.AddSecret(KeyPartKind.Definition, "options", options?.ToJson() ?? "");
    }

    public override Work CreateWork(TaskCall call)
    {
        var request = JsonWriting.ToBytes(json => WriteRequest(json, call));

        // Argv is set, since every executor of a run is resolved before the first task starts.
        var command = new Command([.. executor.Argv!, .. call.Arguments], call.Folder, call.Variables)
        {
            Input = [.. request, (byte)'\n'],
        };
        return new CommandWork(command);
    }

    private void WriteRequest(Utf8JsonWriter json, TaskCall call)
    {
        json.WriteStartObject();
        writeContext(json);
        json.WriteString("task", call.Id.Task);

        json.WritePropertyName("options");
        if (options is null)
        {
            json.WriteStartObject();
            json.WriteEndObject();
        }
        else
        {
            options.WriteTo(json);
        }

        json.WriteEndObject();
    }
}
