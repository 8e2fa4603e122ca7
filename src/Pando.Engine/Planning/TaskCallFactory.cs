using System.Collections.Concurrent;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>Gives each task its working directory, its arguments and its environment variables.</summary>
internal sealed class TaskCallFactory(Workspace workspace, PlanOptions options)
{
    /// <summary>
    /// If a task starts pando again, this variable tells that pando which locks the task holds, one on each line. It
    /// includes those that this pando inherited.
    /// </summary>
    public const string LocksVariable = "PANDO_LOCKS";

    /// <summary>Room for the variables that most tasks get, so that their dictionary need not grow.</summary>
    private const int UsualVariableCount = 8;

    private readonly ConcurrentDictionary<TaskSettings, List<string>> _unlistedVariables = new();

    /// <summary>Creates a task's call. It also shows any warning that the task's settings carry.</summary>
    /// <param name="task">The task to call.</param>
    /// <param name="isRequested">Whether the user requested it, so that it gets the arguments after <c>--</c>.</param>
    public TaskCall Create(ProjectTask task, bool isRequested)
    {
        var definition = task.Definition;
        if (definition.Settings?.Warning is { } warning && definition.Action is not null)
            workspace.Checkout.Notices.Warn($"{warning.Location}: {warning.Text}");

        var variables = CreateVariables(task);
        var folder = workspace.Checkout.Root.ToAbsolute(definition.Cwd ?? task.Project.Folder);
        var arguments = isRequested ? options.Arguments : [];
        return new TaskCall(task.Id, folder, arguments, variables, options.IsForced)
        {
            OwnVariableNames = definition.Env.Keys,
            KeepsLockfiles = options.KeepsLockfiles,
            Release = options.Release,
            NeedsOwnProcess = definition.Settings is { Timeout: not null } or { IsInteractive: true },
        };
    }

    /// <summary>Builds the changes to the inherited environment. Null unsets a variable, and later steps win.</summary>
    private Dictionary<string, string?> CreateVariables(ProjectTask task)
    {
        var definition = task.Definition;
        var settings = definition.Settings;

        var hiddenNames = FindHiddenVariables(definition);
        var variables = new Dictionary<string, string?>(
            hiddenNames.Count + UsualVariableCount,
            Command.VariableNameComparer
        );
        foreach (var name in hiddenNames)
            variables[name] = null;

        // With an S3 remote cache, RemoteCacheConfig has removed its credentials from what tasks inherit. A task that
        // lists one under envInputs gets it back.
        foreach (var name in Secrets.WithheldForS3.Intersect(definition.EnvInputs, Command.VariableNameComparer))
            variables[name] = Environment.GetEnvironmentVariable(name);

        if (settings is { Locks.Length: > 0 })
        {
            var inheritedLocks = Command.InheritedVariables.GetValueOrDefault(LocksVariable);
            variables[LocksVariable] = string.Join('\n', settings.Locks.Prepend(inheritedLocks));
        }

        if (options.WantsColour && settings?.WantsColour != false)
            AddColourVariables(variables);

        foreach (var (name, value) in workspace.Settings.SharedPaths.Variables)
            variables[name] = value;

        // The workspace's variables, such as those of --env-var, win over the task's own.
        foreach (var (name, value) in definition.Env.Concat(workspace.Variables))
            variables[name] = value;

        variables["PANDO_PROJECT_NAME"] = task.Project.IsWorkspace ? "" : task.Project.Name;
        variables["PANDO_PROJECT_ROOT"] = workspace.Checkout.Root.ToAbsolute(task.Project.Folder);
        variables["PANDO_TASK"] = definition.Name;
        return variables;
    }

    private void AddColourVariables(Dictionary<string, string?> variables)
    {
        foreach (var (name, value, appends) in workspace.ColourVariables)
        {
            var isInherited = Command.InheritedVariables.TryGetValue(name, out var inheritedValue);

            // An inherited value wins, unless the variable is one that pando appends to.
            if (!isInherited || appends)
                variables[name] = $"{inheritedValue} {value}".TrimStart();
        }
    }

    /// <summary>
    /// Finds the inherited variables that a task must not see, because they are not in its cache key. These are the
    /// unlisted ones, less those that its tools are known to read (<see cref="TaskDefinition.ImpliedEnvInputs"/>).
    /// </summary>
    private List<string> FindHiddenVariables(TaskDefinition task)
    {
        var unlisted = GetUnlistedVariables(task.Settings);
        if (task.ImpliedEnvInputs.Count == 0)
            return unlisted;

        // A variable such as NODE_ENV switches the whole build to another mode, so only the config may let it in.
        var modeVariables = workspace.Ecosystems.SelectMany(ecosystem => ecosystem.ModeVariables).ToList();
        var keyedPatterns = task.AllEnvInputs;
        bool IsVisible(string name) =>
            !modeVariables.Contains(name, Command.VariableNameComparer)
            && VariablePatterns.Matches(keyedPatterns, name);

        return unlisted.FindAll(name => !IsVisible(name));
    }

    /// <summary>
    /// The inherited variables that match neither <c>visibleVariables</c> (seen by the task) nor <c>envInputs</c> (seen
    /// and also in its cache key). Empty without <c>visibleVariables</c>, since the task then sees them all.
    /// </summary>
    private List<string> GetUnlistedVariables(TaskSettings? settings)
    {
        if (settings?.VisibleVariables is not { } visiblePatterns)
            return [];

        bool IsUnlisted(string name) =>
            !VariablePatterns.Matches(visiblePatterns, name) && !VariablePatterns.Matches(settings.EnvInputs, name);
        return _unlistedVariables.GetOrAdd(settings, _ => [.. Command.InheritedVariables.Keys.Where(IsUnlisted)]);
    }
}
