namespace Pando.Model.Configuration;

/// <summary>What the config says about one project.</summary>
/// <param name="Node">The settings that are written for this project alone, merged.</param>
/// <param name="TaskLayers">
/// The layers of its tasks, including the workspace's. They are not merged, since each definition in them may select
/// different projects.
/// </param>
/// <param name="CheckLayers">The layers of its checks, likewise.</param>
internal sealed record ProjectSettings(
    ConfigNode? Node,
    IReadOnlyList<TaskLayer> TaskLayers,
    IReadOnlyList<TaskLayer> CheckLayers
)
{
    public static readonly ProjectSettings None = new(Node: null, TaskLayers: [], CheckLayers: []);

    public string? Description => Node?["description"]?.Text;

    public string[] Tags => Node?["tags"]?.Texts ?? [];

    public IReadOnlyList<ConfigNode> DependsOn => Node?["dependsOn"]?.Items ?? [];

    public string[] Inputs => Node?["inputs"]?.Texts ?? [];
}
