using Pando.Config;
using Pando.Config.Syntax;
using Pando.Platform.Files;

namespace Pando.Tasks;

/// <summary>A task of one project, or of the workspace, with the config applied.</summary>
/// <param name="Name">The task's name.</param>
/// <param name="Action">What it does. With none, it only groups its dependencies.</param>
internal sealed record TaskDefinition(string Name, TaskAction? Action)
{
    public const string DefaultInputs = "$default";
    private static readonly string[] OnlyDefault = [DefaultInputs];
    private static readonly Dictionary<string, string> NoVariables = [];

    public string? Description { get; init; }

    public IReadOnlyList<TaskDependency> DependsOn { get; init; } = [];

    public IReadOnlyList<string> Inputs { get; init; } = OnlyDefault;

    public IReadOnlyList<string> Outputs { get; init; } = [];

    public IReadOnlyList<string> EnvInputs { get; init; } = [];

    public IReadOnlyDictionary<string, string> Env { get; init; } = NoVariables;

    /// <summary>Null is the project's folder.</summary>
    public WorkspacePath? Cwd { get; init; }

    /// <summary>What it reads beside its inputs, whatever the config says.</summary>
    public IReadOnlyList<FileGroup> AlsoReads { get; init; } = [];

    /// <summary>True caches it unless the config says otherwise. False never does.</summary>
    public bool? Caches { get; init; }

    /// <summary>All that the config says of it.</summary>
    public TaskSettings? Settings { get; init; }

    /// <summary>Whether it is only there to pass its dependencies on, and so is left out of every report.</summary>
    public bool IsUnseen { get => field || (Action is null && Settings is { PassesThrough: true }); init; }

    public bool IsPersistent => Action is not null && Settings is { IsPersistent: true };

    public bool IsInteractive => Action is not null && Settings is { IsInteractive: true };

    /// <summary>It runs only when asked for by its whole id, as the scripts of a manifest that groups others do.</summary>
    public bool NeedsId { get; init; }
}

/// <summary>A task to run first.</summary>
/// <param name="Target"><c>name</c>, <c>^name</c> or <c>project:name</c>.</param>
/// <param name="Place">Where the config asks for it. Null if it is built in.</param>
/// <param name="IsOnlyDefault">It gives way to any <c>dependsOn</c> in the config.</param>
internal sealed record TaskDependency(string Target, Place? Place = null, bool IsOnlyDefault = false)
{
    private static readonly string[] OnlyOk = ["ok"];

    /// <summary>The projects to take it from.</summary>
    public ConfigNode? Projects { get; init; }

    /// <summary>How it may end: <c>ok</c>, <c>error</c>, <c>any</c>, or exit codes.</summary>
    public IReadOnlyList<string> Status { get; init; } = OnlyOk;

    /// <summary>Whether the task is left out in silence, and not reported as skipped, if it ends otherwise.</summary>
    public bool DisablesSilently { get; init; }

    public bool EntersKey { get; init; } = true;

    /// <summary>Whether it may end in any way, and fail without failing the run.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it is no mistake if there is no such task.</summary>
    public bool MayBeMissing { get; init; }

    /// <summary>Whether it names a check, whose verdict counts, and not a task.</summary>
    public bool IsOnCheck { get; init; }

    public bool IsConditional => Status is not ["ok"] || DisablesSilently || IsOptional || IsOnCheck;

    public bool Accepts(int exitCode) => Status.Any(status => status switch { "ok" => exitCode == 0, "error" => exitCode != 0, "any" => true, _ => int.Parse(status) == exitCode });

    public static TaskDependency From(ConfigNode entry) => new(entry["task"]!.Text!, entry["task"]!.Place)
    {
        Projects = entry["projects"],
        Status = entry["status"]?.Texts ?? OnlyOk,
        DisablesSilently = entry["else"]?.Text == "disable",
        EntersKey = entry["cachePropagation"] is not ({ Text: "never" } or { Flag: false }),
        IsOptional = entry["optional"]?.Flag ?? false,
        MayBeMissing = entry["mayBeMissing"]?.Flag ?? false,
    };
}
