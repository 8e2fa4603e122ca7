using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Features.Checks;

/// <summary>
/// Applies the config to the checks that are built in, and adds those that only the config defines. A
/// <see cref="CheckDefinition"/> says what a check runs. A <see cref="Check"/> joins it to a project and to settings.
/// </summary>
internal sealed class CheckDefiner(Workspace workspace, CheckConfig config)
{
    /// <summary>The checks that run once for the whole workspace.</summary>
    /// <param name="builtIn">The built-in checks that belong to no project.</param>
    public List<Check> DefineWorkspaceChecks(CheckDefinition[] builtIn)
    {
        var checks = new List<Check>();
        var names = builtIn.Select(definition => definition.Name).Union(config.WorkspaceWide.Keys);
        foreach (var name in names)
        {
            var definition = Array.Find(builtIn, candidate => candidate.Name == name) ?? new CheckDefinition(name);
            var settings = config.WorkspaceWide.GetValueOrDefault(name);
            if (Define(workspace.Tasks.WorkspaceProject, definition, settings) is { } check)
                checks.Add(check);
        }

        return checks;
    }

    /// <summary>The checks of one project. It has none if a sparse checkout leaves it out.</summary>
    public List<Check> DefineProjectChecks(Project project)
    {
        if (project.IsAbsent)
            return [];

        var builtIn = workspace.Settings.HasBuiltInTasks ? project.Discovered.GetChecks().ToList() : [];
        var settingsByName = project
            .Settings.CheckLayers.SelectMany(layer => layer.ByName.Keys)
            .Distinct()
            .ToDictionary(name => name, name => config.GetSettings(project, name));
        var otherNames = settingsByName.Keys.Except(builtIn.Select(definition => definition.Name));
        var definitions = builtIn.Concat(otherNames.Select(name => new CheckDefinition(name)));

        var checks = new List<Check>();
        foreach (var definition in definitions)
        {
            if (DefineProjectCheck(project, definition, settingsByName) is { } check)
                checks.Add(check);
        }

        return checks;
    }

    /// <summary>Keeps the check, but makes it fail with the reason that the manifest cannot be read.</summary>
    private static CheckDefinition MarkBroken(CheckDefinition definition, string problem) =>
        new(definition.Name, definition.ToolNames)
        {
            NeedsCompiler = true,
            TaskName = definition.TaskName,
            Action = definition.TaskName is null ? new BrokenAction(problem) : null,
        };

    /// <summary>
    /// Null if the project does not get the check. The config may name a built-in check by its tool, such as
    /// <c>prettier</c> for <c>formatter</c>. Such an entry replaces the check if it has a command of its own, and
    /// adjusts the check if it has none.
    /// </summary>
    private Check? DefineProjectCheck(
        Project project,
        CheckDefinition definition,
        Dictionary<string, TaskSettings?> settingsByName
    )
    {
        bool IsUserDefined(string name) =>
            config.WorkspaceWide.ContainsKey(name) || settingsByName.GetValueOrDefault(name) is { HasAction: true };

        // It runs once for the whole workspace instead.
        if (config.WorkspaceWide.ContainsKey(definition.Name))
            return null;

        // A config entry with the name of a built-in check means that check, even if a tool has the same name.
        var toolNames = definition.ToolNames.Except(CheckNames.BuiltIn).ToList();
        var isReplaced = toolNames.Exists(IsUserDefined) && !IsUserDefined(definition.Name);
        if (isReplaced)
            return null;

        var settings = settingsByName.GetValueOrDefault(definition.Name);
        foreach (var toolName in toolNames.Where(name => !IsUserDefined(name)))
            settings = TaskSettings.Merge(settings, settingsByName.GetValueOrDefault(toolName));

        // A check of the files in no project supplements the project's own, so it goes if that is replaced or broken.
        if (
            definition.CoversUnownedFiles
            && (settings is { HasAction: true } || project.Discovered.LoadError is not null)
        )
        {
            return null;
        }

        return Define(project, definition, settings);
    }

    /// <summary>Null if the config turns the check off, or if nothing says what it runs.</summary>
    private Check? Define(Project project, CheckDefinition offered, TaskSettings? settings)
    {
        var definition = ChooseDefinition(project, offered, settings);
        if (settings is { IsEnabled: false } || definition is { Action: null, TaskName: null, WhyAbsent: null })
            return null;

        var task = FindTask(project, definition, settings);
        definition = SkipIfItCannotRun(definition, task);

        var label = new TaskId(project.IsWorkspace ? null : project.Name, definition.Name);
        var nameIndex = config.Names.IndexOf(definition.Name);
        return new Check(label, task?.Project ?? project, definition, settings)
        {
            Task = task,
            CheckedProjects = project.IsWorkspace ? [] : [project],
            SortKey = new CheckSortKey(settings?.Order ?? 0, nameIndex < 0 ? config.Names.Count : nameIndex),
        };
    }

    /// <summary>The config's own command or task if it gives one, and otherwise the offered definition.</summary>
    private CheckDefinition ChooseDefinition(Project project, CheckDefinition offered, TaskSettings? settings)
    {
        if (settings is { HasAction: true })
        {
            return new CheckDefinition(offered.Name)
            {
                NeedsCompiler = offered.NeedsCompiler,
                IsCached = false,
                TaskName = settings.Task?.Text,
                Action = workspace.Tasks.Definer.CreateAction(settings, project),
            };
        }

        var wouldRun = offered.WhyAbsent is null && (offered.Action is not null || offered.TaskName is not null);
        return wouldRun && project.Discovered.LoadError is { } problem ? MarkBroken(offered, problem) : offered;
    }

    /// <summary>The one task for all projects, such as <c>api:lint</c>, or else the project's.</summary>
    private ProjectTask? FindTask(Project project, CheckDefinition definition, TaskSettings? settings)
    {
        if (definition.TaskName is not { } name)
            return null;

        var task = settings?.Task is { } nameNode ? config.FindSingleTask(nameNode) : null;
        task ??= workspace.Tasks.Find(project, name);
        return task is { Definition.IsHidden: false } ? task : null;
    }

    private CheckDefinition SkipIfItCannotRun(CheckDefinition definition, ProjectTask? task)
    {
        var hasWork = task is not null || definition.Action is not null;
        definition = definition.SkipUnless(hasWork, definition.WhyNoTask ?? $"it has no task '{definition.TaskName}'");

        // A shared search for unused dependencies needs every project, and a sparse checkout leaves some out.
        var needsEveryProject = definition is { Name: CheckNames.UnusedDeps, SharedFolder: not null };
        var canBeTrusted = !needsEveryProject || !workspace.Checkout.Sparse.IsSparse;
        return definition.SkipUnless(canBeTrusted, "an absent project may use what seems unused");
    }
}
