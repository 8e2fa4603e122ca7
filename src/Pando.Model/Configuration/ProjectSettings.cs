namespace Pando.Model.Configuration;

/// <summary>What the config says about one project.</summary>
/// <param name="Node">The settings that are written for this project alone, merged.</param>
/// <param name="TaskLayers">
/// The <c>tasks</c> sections that apply to it, including the workspace's, from the lowest priority to the highest. They
/// are not merged, since each definition in them may select different projects.
/// </param>
/// <param name="CheckLayers">The <c>checks</c> sections, likewise.</param>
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
