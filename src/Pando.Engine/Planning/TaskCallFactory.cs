using System.Collections.Concurrent;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>Gives each task its folder, its arguments and its variables.</summary>
internal sealed class TaskCallFactory(Workspace workspace, PlanOptions options)
{
    /// <summary>Tells a pando that a task starts which locks that task holds.</summary>
    public const string LocksVariable = "PANDO_LOCKS";

    private readonly ConcurrentDictionary<TaskSettings, List<string>> _hidden = new();

    public TaskCall Of(ProjectTask task, bool isAsked)
    {
        var (root, project) = (workspace.Checkout.Root, task.Project);
        var settings = task.Definition.Settings;
        if (settings?.Warning is { } warning && task.Definition.Action is not null)
            workspace.Checkout.Notices.Warn($"{warning.Place}: {warning.Text}");

        var hidden = WithoutFrameworks(Hidden(settings), task.Definition);
        var variables = new Dictionary<string, string?>(hidden.Count + 8, Command.VariableNames);
        foreach (var name in hidden)
            variables[name] = null;
        foreach (var name in Secrets.OfS3.Where(task.Definition.EnvInputs.Contains))
            variables[name] = Environment.GetEnvironmentVariable(name);
        if (settings is { Locks.Length: > 0 })
        {
            variables[LocksVariable] = string.Join(
                '\n',
                settings.Locks.Prepend(Command.Inherited.GetValueOrDefault(LocksVariable))
            );
        }
        foreach (
            var (name, value, appends) in options.Colour && settings?.WantsColour != false
                ? workspace.ColourVariables
                : []
        )
        {
            if (!Command.Inherited.TryGetValue(name, out var inherited) || appends)
                variables[name] = $"{inherited} {value}".TrimStart();
        }

        foreach (var (name, value) in workspace.Settings.SharedPaths.Variables)
            variables[name] = value;
        foreach (var (name, value) in task.Definition.Env.Concat(workspace.Variables))
            variables[name] = value;
        variables["PANDO_PROJECT_NAME"] = project.IsWorkspace ? "" : project.Name;
        variables["PANDO_PROJECT_ROOT"] = root.Absolute(project.Folder);
        variables["PANDO_TASK"] = task.Definition.Name;
        return new(
            task.Id,
            root.Absolute(task.Definition.Cwd ?? project.Folder),
            isAsked ? options.Arguments : [],
            variables,
            options.Force
        )
        {
            OwnVariables = task.Definition.Env.Keys,
            KeepsLockfiles = options.KeepsLockfiles,
            Release = options.Release,
            NeedsOwnProcess = settings is { Timeout: not null } or { IsInteractive: true },
        };
    }

    /// <summary>
    /// A task sees the variables that its tools are known to read, but for those that choose a mode.
    /// </summary>
    private List<string> WithoutFrameworks(List<string> hidden, TaskDefinition task)
    {
        if (task.ImpliedEnvInputs.Count == 0)
            return hidden;
        var keyed = task.KeyedVariables;
        var modes = workspace.Ecosystems.SelectMany(ecosystem => ecosystem.ModeVariables).ToList();
        return hidden.FindAll(name => modes.Contains(name) || !VariablePatterns.Match(keyed, name));
    }

    /// <summary>The inherited variables that a task with a list of visible ones must not see, since they are not in its key.</summary>
    private List<string> Hidden(TaskSettings? settings) =>
        settings?.VisibleVariables is not { } visible
            ? []
            : _hidden.GetOrAdd(settings, _ =>
                [
                    .. Command.Inherited.Keys.Where(name =>
                        !VariablePatterns.Match(visible, name) && !VariablePatterns.Match(settings.EnvInputs, name)
                    ),
                ]
            );
}
