using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Checks;

/// <summary>Turns a check into the task that does it.</summary>
internal sealed class CheckTasks(Workspace workspace, CheckEdges edges)
{
    private static readonly FileGroup Everything = new([], [new([Glob.Literal(WorkspacePath.Root)], [])])
    {
        SourcesOnly = true,
        IsShared = true,
    };

    /// <summary>The projects whose imports lead somewhere that their dependencies do not.</summary>
    private Dictionary<Project, ProjectImports> Straying =>
        field ??= workspace.Settings.FollowsImports
            ? []
            : workspace
                .Projects.Select(project => (Project: project, Found: workspace.ImportsOf(project)!))
                .Where(pair =>
                    pair.Found is not null
                    && (
                        pair.Found.Files.Any(file => !pair.Project.Folder.Holds(file))
                        || pair.Found.Imports.Exists(import => !pair.Project.Dependencies.Contains(import.Target))
                    )
                )
                .ToDictionary();

    public static ProjectTask Skipped(Check check) => Own(check, new(check.Name, null));

    public TaskAction? FixOf(Check check) => Instead(check, check.Settings?.Fix, check.Definition.Fix);

    public TaskAction? RetryOf(Check check) => Instead(check, check.Settings?.Retry, check.Definition.Retry);

    /// <summary>One that runs a task keeps that task's id, so that <c>run</c> and <c>check</c> use each other's entries.</summary>
    public ProjectTask Plain(Check check) =>
        check.Task is not { } task ? Own(check, Define(check))
        : check.Settings?.Node["outputs"] is null
            ? new(check.Project, Define(check)) { Label = check.Label, Outputs = task.Outputs }
        : new(check.Project, Define(check)) { Label = check.Label };

    /// <summary>A fix or a retry says nothing sure of the whole check, and is never cached.</summary>
    public ProjectTask With(Check check, TaskAction action) =>
        Own(check, Define(check) with { Action = action, Caches = false, Outputs = [] });

    private static ProjectTask Own(Check check, TaskDefinition definition) =>
        new(check.Project, definition)
        {
            Id = new(check.Label.Project, $"{check.Label.Task} (check)"),
            Label = check.Label,
        };

    /// <summary>What an ecosystem offers is for its own command, and goes with it.</summary>
    private TaskAction? Instead(Check check, ConfigNode? written, TaskAction? builtIn) =>
        written switch
        {
            ScalarNode { IsQuoted: false, Flag: false } => null,
            null or ScalarNode { IsQuoted: false, Flag: true } when builtIn is not null || written is null => check
                .Task
                ?.Definition
                .Action
                is { IsBuiltIn: false }
                ? null
                : builtIn,
            _ => workspace.Actions.CreateCommand(written!, check.Project),
        };

    private TaskDefinition Define(Check check)
    {
        var offered = check.Definition;
        var definition = check.Task?.Definition
            ?? new(check.Name, offered.Action)
            {
                Cwd = offered.SharedAt,
                DependsOn = [.. offered.DependsOn, .. BeforeBuild(check)],
            };
        if (check.Settings is { } settings)
        {
            definition = workspace.Tasks.Definer.Adjust(
                definition,
                TaskSettings.Merge(definition.Settings, settings)!.Without("dependsOn"),
                check.Project.Folder
            );
        }
        var isBuiltIn = definition.Action is { IsBuiltIn: true };
        var asCheck = definition with
        {
            Caches = offered.IsCached && isBuiltIn ? true : null,
            Inputs =
                isBuiltIn && check.Task is null
                    ? [.. definition.Inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()]
                    : definition.Inputs,
            DependsOn = [.. definition.DependsOn, .. edges.OnTasks(check)],
            AlsoReads =
                offered.SharedAt is not null
                    ? [.. offered.AlsoReads, .. check.Project.IsWorkspace ? Array.Empty<FileGroup>() : [Everything]]
                : offered.IsCached && isBuiltIn && check.Name != CheckNames.Formatter && check.Project.Kind == "node"
                    ? [.. offered.AlsoReads, .. Imported(check.Project)]
                : offered.AlsoReads,
        };
        asCheck = asCheck with { AlsoReads = [.. definition.AlsoReads, .. asCheck.AlsoReads] };
        return workspace.Tasks.Definer.AddImpliedInputs(asCheck, check.Project);
    }

    /// <summary>What the config puts before the build, such as generating code, must come before any other tool that compiles.</summary>
    private IEnumerable<TaskDependency> BeforeBuild(Check check) =>
        check.Settings is not { HasAction: true }
        && !check.Project.IsWorkspace
        && (check.Name == CheckNames.Compiler || check.Definition.NeedsCompiler)
            ? workspace
                .Tasks.Find(check.Project, "build")
                ?.Definition.DependsOn.Where(dependency => dependency is { Place: not null, Target: not "^build" })
                ?? []
            : [];

    /// <summary>What a package's code imports by path, though no manifest says so. A check is cached with no config, so it must know.</summary>
    private FileGroup[] Imported(Project project)
    {
        if (Straying.Count == 0)
            return [];
        var declared = Graphs.Reachable([project], next => next.Dependencies);
        var strays = Graphs.Reachable(declared, next =>
            Straying.GetValueOrDefault(next)?.Imports.Select(import => import.Target).Concat(next.Dependencies)
            ?? next.Dependencies
        );
        Glob[] folders = [.. strays.Skip(declared.Count).Select(other => Glob.Literal(other.Folder))];
        FileGroup[] groups =
        [
            new(strays.SelectMany(other => Straying.GetValueOrDefault(other)?.Files ?? [])),
            new([], folders.Length == 0 ? [] : [new(folders, [])]) { SourcesOnly = true },
        ];
        return Array.FindAll(groups, group => !group.IsEmpty);
    }
}
