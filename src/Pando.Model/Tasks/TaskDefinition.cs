using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>
/// A task of one project, or of the workspace. An ecosystem creates one for each built-in task, and the engine then
/// makes a copy with the config applied.
/// </summary>
/// <param name="Name">The task's name.</param>
/// <param name="Action">What it does. Null if it only groups its dependencies.</param>
internal sealed record TaskDefinition(string Name, TaskAction? Action)
{
    /// <summary>Among the inputs, it stands for the project's own files.</summary>
    public const string DefaultInputsToken = "$default";

    /// <summary>Among the outputs, it stands for all that the task's script is known to write.</summary>
    public const string InferredOutputsToken = "$inferred";

    private static readonly string[] OnlyDefaultInputs = [DefaultInputsToken];
    private static readonly Dictionary<string, string> NoVariables = [];

    public string? Description { get; init; }

    public IReadOnlyList<TaskDependency> DependsOn { get; init; } = [];

    /// <summary>Patterns of the files that it reads.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = OnlyDefaultInputs;

    /// <summary>What it reads in addition to <see cref="Inputs"/>. The config cannot remove these.</summary>
    public IReadOnlyList<FileGroup> ExtraInputs { get; init; } = [];

    /// <summary>Patterns of the files that it writes.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];

    /// <summary>Whether its outputs were worked out from its script, and so are right only for that script.</summary>
    public bool HasInferredOutputs { get; init; }

    /// <summary>Why the config's <c>$inferred</c> could not be resolved. The task then has no outputs.</summary>
    public string? WhyNotInferred { get; init; }

    /// <summary>Patterns of the inherited environment variables that it is declared to read.</summary>
    public IReadOnlyList<string> EnvInputs { get; init; } = [];

    /// <summary>
    /// Environment variables that its tools are known to read. An exclusion in <see cref="EnvInputs"/> applies to them
    /// too.
    /// </summary>
    public IReadOnlyList<string> ImpliedEnvInputs { get; init; } = [];

    /// <summary>Patterns of all the inherited environment variables that enter its cache key.</summary>
    public IReadOnlyList<string> AllEnvInputs =>
        ImpliedEnvInputs.Count == 0 ? EnvInputs : [.. EnvInputs, .. ImpliedEnvInputs];

    /// <summary>The environment variables that it sets.</summary>
    public IReadOnlyDictionary<string, string> Env { get; init; } = NoVariables;

    /// <summary>The folder to run in. Null is the project's folder.</summary>
    public WorkspacePath? Cwd { get; init; }

    /// <summary>
    /// True caches it unless the config says otherwise, and false never caches it. If null, it is cached when it has
    /// outputs, when the config asks for that, or when its action is cacheable by default.
    /// </summary>
    public bool? IsCacheable { get; init; }

    /// <summary>
    /// If set, these rules say when it must run again, in place of its inputs. The cache then only skips the task, and
    /// restores no files. Only tasks that come from Blaze's config have them.
    /// </summary>
    public UpToDateRules? UpToDateRules { get; init; }

    public CacheMode CacheMode => UpToDateRules is null ? CacheMode.Restore : CacheMode.Skip;

    /// <summary>All that the config says about it. Null if the config does not mention it.</summary>
    public TaskSettings? Settings { get; init; }

    /// <summary>
    /// Whether it is left out of every report. A hidden task runs nothing: it exists so that whatever waits for it
    /// waits for its dependencies.
    /// </summary>
    public bool IsHidden
    {
        get => field || (Action is null && Settings is { PassesThrough: true });
        init;
    }

    /// <summary>Whether it keeps running until it is stopped, like a development server.</summary>
    public bool IsPersistent => Action is not null && Settings is { IsPersistent: true };

    public bool IsInteractive => Action is not null && Settings is { IsInteractive: true };

    /// <summary>
    /// Whether it runs only when asked for by its full id, such as <c>//:build</c>, and not by its name alone. That
    /// holds for the scripts of a manifest that groups other projects.
    /// </summary>
    public bool RequiresFullId { get; init; }
}
