using Pando.Ecosystems.Common;
using Pando.Model.Inputs;

namespace Pando.Ecosystems.Tests.Common;

public class ToolchainTests
{
    [WindowsFact]
    public void A_key_has_one_spelling_of_each_variable()
    {
        var call = FakeWorkspace.CreateCall().WithVariables(("tool_a", "1"), ("Tool_B", "2"), ("Path", "3"));
        var key = new KeyParts();

        Toolchain.AddVariables(["TOOL_*", "PATH"], call, key);

        Assert.Equal(["PATH", "TOOL_A", "TOOL_B"], key.Select(part => part.Name));
    }
}
