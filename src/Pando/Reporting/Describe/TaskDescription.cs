using System.Text.Json;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Describe;

/// <summary>What <c>describe</c> shows of one task.</summary>
/// <param name="Task">The task.</param>
/// <param name="Argv">Its command, or empty if it cannot be planned.</param>
/// <param name="Outputs">The patterns that the config names, and those that its tool writes.</param>
/// <param name="WhyUncached">Why it is not cached, or why it cannot be planned. Null if it is cached.</param>
internal sealed record TaskDescription(
    ProjectTask Task,
    IReadOnlyList<string> Argv,
    IReadOnlyList<string> Outputs,
    string? WhyUncached
)
{
    private ObserveMode Observe { get; init; }

    private bool WantsAutoCache { get; init; }

    /// <summary>The patterns of its entry in <c>pando.inputs.yaml</c>.</summary>
    private string[] RecordedPatterns { get; init; } = [];

    private List<ResolvedSetting> Settings => ResolvedSetting.Flatten(Task.Definition.Settings?.Node);

    /// <summary>The project's visible tasks, sorted by name.</summary>
    public static List<TaskDescription> CreateAll(Workspace workspace, Project project)
    {
        var visible = workspace.Tasks.GetAll(project).Where(task => !task.Definition.IsHidden);
        var sorted = visible.OrderBy(task => task.Definition.Name, StringComparer.Ordinal);
        return [.. sorted.Select(task => Create(workspace, task))];
    }

    public void WriteMembers(Utf8JsonWriter json)
    {
        var definition = Task.Definition;
        json.WriteString("id", Task.Id.Text);
        json.WriteString("name", definition.Name);
        json.WriteString("description", definition.Description);
        json.WriteTexts("argv", Argv);
        json.WriteTexts("dependsOn", definition.DependsOn.Select(dependency => dependency.Target));
        json.WriteTexts("inputs", definition.Inputs);
        json.WriteTexts("outputs", Outputs);
        json.WriteBoolean("cache", WhyUncached is null);
        json.WriteBoolean("autoCache", WantsAutoCache);
        json.WriteString("observe", Phrases.ToKeyword(Observe));
        json.WriteTexts("recordedInputs", RecordedPatterns);
        ResolvedSetting.WriteJson(json, Settings);
    }

    public IEnumerable<string> Format(Palette colours)
    {
        var id = colours.Bold(Palette.MakePrintable(Task.Id.Text));
        var heading = $"{id}  {Palette.MakePrintable(Shell.FormatCommand(Argv))}".TrimEnd();
        var hasCommandToRun = Argv.Count > 0;
        var configured = Settings.Where(setting => hasCommandToRun || setting.Key is not ("command" or "commands"));
        var table = ResolvedSetting.FormatTable(GetBuiltInSettings().Concat(configured), colours);
        return [heading, .. table, colours.Dim(Palette.MakePrintable($"  {DescribeCaching()}"))];
    }

    private static TaskDescription Create(Workspace workspace, ProjectTask task)
    {
        try
        {
            var planned = new Planner(workspace, new PlanOptions()).CreatePlannedTask(task);
            var toolOutputs = planned.Requirements.ToolOutputs?.WritableArea.Includes.Select(glob => $"//{glob}") ?? [];
            return new TaskDescription(
                task,
                planned.Argv,
                [.. task.Definition.Outputs, .. toolOutputs],
                planned.WhyUncached
            )
            {
                Observe = planned.Observe,
                WantsAutoCache = planned.WantsAutoCache,
                RecordedPatterns = workspace.Settings.RecordedInputs.GetPatterns(task.Id.Text),
            };
        }
        catch (UsageException error)
        {
            var firstLine = error.Message.Split('\n')[0];
            return new TaskDescription(task, [], task.Definition.Outputs, firstLine);
        }
    }

    private static ResolvedSetting CreateBuiltIn(string key, IEnumerable<string> values) =>
        new(key, ListNode.FromTexts(SourceLocation.BuiltIn, values), SourceLocation.BuiltIn.ToString());

    private string DescribeCaching()
    {
        if (WhyUncached is not null)
            return $"not cached: {WhyUncached}";
        return WantsAutoCache ? "cached by what it is seen to read and write" : "cached";
    }

    /// <summary>What the ecosystem and <c>pando.inputs.yaml</c> give the task, and no config does.</summary>
    private IEnumerable<ResolvedSetting> GetBuiltInSettings()
    {
        var definition = Task.Definition;
        // A dependency with no location in a config file is built in.
        var dependencies = definition.DependsOn.Where(dependency => dependency.Location is null);
        var recorded = RecordedPatterns.Select(pattern => $"//{pattern}");
        ResolvedSetting[] all =
        [
            CreateBuiltIn("dependsOn", dependencies.Select(dependency => dependency.Target)),
            CreateBuiltIn("inputs", definition.Settings?.Inputs is null ? definition.Inputs : []),
            new("inputs", ListNode.FromTexts(SourceLocation.BuiltIn, recorded), RecordedInputs.File.Value),
            CreateBuiltIn("outputs", Outputs.Except(definition.Settings?.Outputs ?? definition.Outputs)),
        ];
        return all.Where(setting => setting.Value.Items.Count > 0);
    }
}
