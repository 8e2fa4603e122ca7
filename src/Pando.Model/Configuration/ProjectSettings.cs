namespace Pando.Model.Configuration;

/// <param name="Node">What is said about this project alone, merged.</param>
/// <param name="Tasks">The layers of its tasks, the workspace's among them. They are not merged, since each may select other projects.</param>
/// <param name="Checks">The same, for its checks.</param>
internal sealed record ProjectSettings(
    ConfigNode? Node,
    IReadOnlyList<TaskLayer> Tasks,
    IReadOnlyList<TaskLayer> Checks
)
{
    public static readonly ProjectSettings None = new(null, [], []);

    public string? Description => Node?["description"]?.Text;

    public string[] Tags => Node?["tags"]?.Texts ?? [];

    public IReadOnlyList<ConfigNode> DependsOn => Node?["dependsOn"]?.Items ?? [];

    public string[] Inputs => Node?["inputs"]?.Texts ?? [];
}
