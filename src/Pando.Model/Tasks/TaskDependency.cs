using Pando.Model.Configuration;

namespace Pando.Model.Tasks;

/// <summary>One entry of a task's <c>dependsOn</c>: another task that must run first.</summary>
/// <param name="Target">
/// <c>name</c> for a task of the same project, <c>^name</c> for that task in the project's dependencies, or
/// <c>project:name</c>.
/// </param>
/// <param name="Location">Where the config asks for it. Null if it is built in.</param>
/// <param name="IsReplacedByConfig">Whether it is dropped when the config gives the task a <c>dependsOn</c>.</param>
internal sealed record TaskDependency(string Target, SourceLocation? Location = null, bool IsReplacedByConfig = false)
{
    private static readonly string[] OnlyOk = ["ok"];

    /// <summary>A selector of the projects whose task is meant.</summary>
    public ConfigNode? Projects { get; init; }

    /// <summary>How the dependency may end: <c>ok</c>, <c>error</c>, <c>any</c>, or exit codes.</summary>
    public IReadOnlyList<string> AcceptedStatuses { get; init; } = OnlyOk;

    /// <summary>
    /// What happens to the waiting task if the dependency's status is not accepted. True leaves the task out silently,
    /// and false reports it as skipped.
    /// </summary>
    public bool DisablesSilently { get; init; }

    public DependencyUse Uses { get; init; } = DependencyUse.Outputs;

    /// <summary>Whether the dependency may end in any way, and may fail without failing the run.</summary>
    public bool IsOptional { get; init; }

    /// <summary>Whether it is ignored, instead of being an error, if there is no such task.</summary>
    public bool MayBeMissing { get; init; }

    /// <summary>Whether it names a check instead of a task, so that the check's verdict counts.</summary>
    public bool IsOnCheck { get; init; }

    /// <summary>Whether it asks for anything other than that a task passes.</summary>
    public bool IsConditional => AcceptedStatuses is not ["ok"] || DisablesSilently || IsOptional || IsOnCheck;

    /// <summary>
    /// Reads an entry of <c>dependsOn</c>. Validation has already expanded a plain <c>build</c> to
    /// <c>{task: build}</c>.
    /// </summary>
    public static TaskDependency Read(ConfigNode entry)
    {
        var task = entry["task"]!;
        var propagation = entry["cachePropagation"];
        var isOnlyForOrder = propagation?.Text == "never" || propagation?.Boolean == false;

        return new TaskDependency(task.Text!, task.Location)
        {
            Projects = entry["projects"],
            AcceptedStatuses = entry["status"]?.Texts ?? OnlyOk,
            DisablesSilently = entry["else"]?.Text == "disable",
            Uses = isOnlyForOrder ? DependencyUse.Order : DependencyUse.Outputs,
            IsOptional = entry["optional"]?.Boolean ?? false,
            MayBeMissing = entry["mayBeMissing"]?.Boolean ?? false,
        };
    }

    public bool AcceptsExitCode(int exitCode) => AcceptedStatuses.Any(status => MatchesStatus(exitCode, status));

    private static bool MatchesStatus(int exitCode, string status) =>
        status switch
        {
            "ok" => exitCode == 0,
            "error" => exitCode != 0,
            "any" => true,
            _ => int.Parse(status) == exitCode,
        };
}
