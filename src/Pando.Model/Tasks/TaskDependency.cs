using Pando.Model.Configuration;

namespace Pando.Model.Tasks;

/// <summary>A task to run first.</summary>
/// <param name="Target"><c>name</c>, <c>^name</c> or <c>project:name</c>.</param>
/// <param name="Place">Where the config asks for it. Null if it is built in.</param>
/// <param name="IsOnlyDefault">It gives way to any <c>dependsOn</c> in the config.</param>
internal sealed record TaskDependency(string Target, SourceLocation? Place = null, bool IsOnlyDefault = false)
{
    private static readonly string[] OnlyOk = ["ok"];

    /// <summary>The projects to take it from.</summary>
    public ConfigNode? Projects { get; init; }

    /// <summary>How it may end: <c>ok</c>, <c>error</c>, <c>any</c>, or exit codes.</summary>
    public IReadOnlyList<string> Status { get; init; } = OnlyOk;

    /// <summary>Whether the task is left out in silence, and not reported as skipped, if it ends otherwise.</summary>
    public bool DisablesSilently { get; init; }

    public DependencyUse Uses { get; init; } = DependencyUse.Outputs;

    /// <summary>Whether it may end in any way, and fail without failing the run.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it is no mistake if there is no such task.</summary>
    public bool MayBeMissing { get; init; }

    /// <summary>Whether it names a check, whose verdict counts, and not a task.</summary>
    public bool IsOnCheck { get; init; }

    public bool IsConditional => Status is not ["ok"] || DisablesSilently || IsOptional || IsOnCheck;

    public bool Accepts(int exitCode) =>
        Status.Any(status =>
            status switch
            {
                "ok" => exitCode == 0,
                "error" => exitCode != 0,
                "any" => true,
                _ => int.Parse(status) == exitCode,
            }
        );

    public static TaskDependency From(ConfigNode entry) =>
        new(entry["task"]!.Text!, entry["task"]!.Place)
        {
            Projects = entry["projects"],
            Status = entry["status"]?.Texts ?? OnlyOk,
            DisablesSilently = entry["else"]?.Text == "disable",
            Uses = entry["cachePropagation"] is { Text: "never" } or { Flag: false }
                ? DependencyUse.Order
                : DependencyUse.Outputs,
            IsOptional = entry["optional"]?.Flag ?? false,
            MayBeMissing = entry["mayBeMissing"]?.Flag ?? false,
        };
}
