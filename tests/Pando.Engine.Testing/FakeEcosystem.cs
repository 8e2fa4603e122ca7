using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Testing;

/// <summary>
/// Projects whose manifest lists the folders that they depend on. Each has a <c>build</c> after those of its
/// dependencies, and a <c>test</c> after its own build. Both are cached.
/// </summary>
/// <param name="checkout">The files.</param>
/// <param name="adjust">Changes a project before the engine sees it.</param>
internal sealed class FakeEcosystem(Checkout checkout, Func<DiscoveredProject, DiscoveredProject> adjust) : Ecosystem
{
    public const string ManifestName = "project.fake";

    private static readonly TaskDefinition[] Tasks =
    [
        new("build", new FakeAction(["build"], isBuiltIn: true)) { DependsOn = [new("^build")] },
        new("test", new FakeAction(["test"], isBuiltIn: true)) { DependsOn = [new("build")] },
    ];

    public override string Kind => "fake";

    public override ManifestSyntax Syntax => ManifestSyntax.None;

    public override bool IsManifest(ReadOnlySpan<char> fileName) => fileName is ManifestName;

    public override bool IsProject(WorkspacePath manifest) => true;

    public override DiscoveryResult Discover(DiscoveryRequest search) =>
        new([.. search.Manifests.Select(Read).Select(adjust)]);

    private DiscoveredProject Read(WorkspacePath manifest)
    {
        var text = TextFile.Decode(checkout.Root.TryRead(manifest)!);
        var folders = text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        return new(Kind, manifest.Parent.Name.ToString(), manifest.Parent, manifest)
        {
            References = [.. folders.Select(folder => new WorkspacePath(folder).Child(ManifestName))],
            GetTasks = () => Tasks,
        };
    }
}
