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

    /// <summary>Null leaves it to the outputs and the action.</summary>
    public bool? Cache { get; init; }

    /// <summary>It runs only when asked for by its whole id, as the scripts of a manifest that groups others do.</summary>
    public bool NeedsId { get; init; }
}

/// <summary>A task to run first.</summary>
/// <param name="Target"><c>name</c>, <c>^name</c> or <c>project:name</c>.</param>
/// <param name="Place">Where the config asks for it. Null if it is built in.</param>
/// <param name="IsOnlyDefault">It gives way to any <c>dependsOn</c> in the config.</param>
internal sealed record TaskDependency(string Target, Place? Place = null, bool IsOnlyDefault = false);
