using Pando.Tasks;

namespace Pando.Ecosystems.Go;

/// <summary>The commands of one module.</summary>
/// <param name="Toolchain">Go.</param>
/// <param name="LeavesWork">Whether it lies under a <c>go.work</c> that does not use it, where go would refuse to work on it.</param>
internal sealed record GoTasks(Toolchain Toolchain, bool LeavesWork)
{
    public ToolAction Go(params string[] arguments) => new(Toolchain, () => ["go", .. arguments]) { Variables = _ => LeavesWork ? [("GOWORK", "off")] : [] };
}
