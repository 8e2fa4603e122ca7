using Pando.Ecosystems.DotNet.Loading;
using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// Tells the SDK's own processes, such as MSBuild's nodes, from the programs and tests that they start.
/// </summary>
internal class MSBuildRoles(Sdk sdk, WorkspaceRoot root) : IProcessRoles
{
    private readonly string _sdksFolder = Path.GetDirectoryName(sdk.Folder) + "/";

    public string WorkspaceFolder => root.Folder;

    public ProcessRole GetRole(IReadOnlyList<string> arguments, bool isFirst)
    {
        var namesInSdk = arguments.Where(IsInSdk).Select(Path.GetFileName).ToList();
        if (namesInSdk.Exists(name => name!.StartsWith("VBCSCompiler", StringComparison.Ordinal)))
            return ProcessRole.Server;

        // The SDK has a host for tests whose project brings none.
        if (namesInSdk.Exists(name => name!.StartsWith("testhost", StringComparison.Ordinal)))
            return ProcessRole.Task;

        var isCommandOfSdk = isFirst && arguments is [_, not "exec", ..] && Path.GetFileName(arguments[0]) == "dotnet";
        return isCommandOfSdk || namesInSdk.Count > 0 ? ProcessRole.Tool : ProcessRole.Task;
    }

    private bool IsInSdk(string argument) => argument.StartsWith(_sdksFolder, StringComparison.Ordinal);
}
