namespace Pando.Model.Tasks;

/// <summary>Names one task: <c>project:task</c>, or <c>//:task</c> for one that belongs to the workspace.</summary>
internal sealed record TaskId(string? Project, string Task)
{
    /// <summary>What stands in place of a project's name, in the id of a workspace task.</summary>
    public const string WorkspaceName = "//";

    public string Text { get; } = $"{Project ?? WorkspaceName}:{Task}";

    public override string ToString() => Text;
}
