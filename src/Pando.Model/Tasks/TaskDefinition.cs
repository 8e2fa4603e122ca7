using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>A task of one project, or of the workspace, with the config applied.</summary>
/// <param name="Name">The task's name.</param>
/// <param name="Action">What it does. With none, it only groups its dependencies.</param>
internal sealed record TaskDefinition(string Name, TaskAction? Action)
{
    public const string DefaultInputs = "$default";
    public const string InferredOutputs = "$inferred";
    private static readonly string[] OnlyDefault = [DefaultInputs];
    private static readonly Dictionary<string, string> NoVariables = [];

    public string? Description { get; init; }

    public IReadOnlyList<TaskDependency> DependsOn { get; init; } = [];

    public IReadOnlyList<string> Inputs { get; init; } = OnlyDefault;

    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>Whether its outputs were worked out from its script, and so hold for that script alone.</summary>
    public bool HasInferredOutputs { get; init; }

    /// <summary>Why the config's <c>$inferred</c> could not be resolved. The task then has no outputs.</summary>
    public string? WhyNotInferred { get; init; }

    public IReadOnlyList<string> EnvInputs { get; init; } = [];

    /// <summary>
    /// Variables that its tools are known to read. An exclusion in <see cref="EnvInputs"/> applies to them too.
    /// </summary>
    public IReadOnlyList<string> ImpliedEnvInputs { get; init; } = [];

    /// <summary>The patterns of all the inherited variables that enter its key.</summary>
    public IReadOnlyList<string> KeyedVariables =>
        ImpliedEnvInputs.Count == 0 ? EnvInputs : [.. EnvInputs, .. ImpliedEnvInputs];

    public IReadOnlyDictionary<string, string> Env { get; init; } = NoVariables;

    /// <summary>Null is the project's folder.</summary>
    public WorkspacePath? Cwd { get; init; }

    /// <summary>What it reads beside its inputs, whatever the config says.</summary>
    public IReadOnlyList<FileGroup> AlsoReads { get; init; } = [];

    /// <summary>True caches it unless the config says otherwise. False never does.</summary>
    public bool? Caches { get; init; }

    /// <summary>What the cache goes by in place of its inputs, where it only skips the task.</summary>
    public UpToDateRules? UpToDateRules { get; init; }

    public CacheMode CacheMode => UpToDateRules is null ? CacheMode.Restore : CacheMode.Skip;

    /// <summary>All that the config says of it.</summary>
    public TaskSettings? Settings { get; init; }

    /// <summary>Whether it is only there to pass its dependencies on, and so is left out of every report.</summary>
    public bool IsHidden
    {
        get => field || (Action is null && Settings is { PassesThrough: true });
        init;
    }

    public bool IsPersistent => Action is not null && Settings is { IsPersistent: true };

    public bool IsInteractive => Action is not null && Settings is { IsInteractive: true };

    /// <summary>It runs only when asked for by its whole id, as the scripts of a manifest that groups others do.</summary>
    public bool NeedsId { get; init; }
}
