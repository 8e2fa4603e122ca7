using Pando.Tasks;

namespace Pando.Ecosystems.Cargo;

/// <summary>The commands of one package.</summary>
/// <param name="Toolchain">Rust.</param>
/// <param name="Package">The package's name. Without it, cargo would take a root package for its workspace's default members.</param>
/// <param name="Target">Its target folder. cargo locks it, so a second task would only take up a slot while it waits.</param>
internal sealed record CargoTasks(Toolchain Toolchain, string Package, Claim Target)
{
    public ToolAction Compiling(string verb, params string[] options) => new(Toolchain, () => ["cargo", verb, "--package", Package, .. options]) { Claims = [Target] };

    public ToolAction Plain(string verb, params string[] options) => new(Toolchain, () => ["cargo", verb, "--package", Package, .. options]);
}
