using Pando.Tasks;

namespace Pando.Ecosystems.Cargo;

/// <summary>The commands of one package.</summary>
/// <param name="Toolchain">Rust.</param>
/// <param name="Package">The package's name. Without it, cargo would take a root package for its workspace's default members.</param>
/// <param name="Version">Tells it from a package of the same name that comes from a registry.</param>
/// <param name="Target">Its target folder. cargo locks it, so a second task would only take up a slot while it waits.</param>
internal sealed record CargoTasks(Toolchain Toolchain, string Package, string? Version, Claim Target)
{
    public TaskDefinition[] All() => [new("build", Compiling("build")), new("test", Compiling("test")), new("format", Plain("fmt"))];

    public ToolAction Compiling(string verb, params string[] options) => new(Toolchain, () => ["cargo", verb, "--package", Version is null ? Package : $"{Package}@{Version}", .. options]) { Claims = [Target] };

    public ToolAction Plain(string verb, params string[] options) => new(Toolchain, () => ["cargo", verb, "--package", Package, .. options]);
}
