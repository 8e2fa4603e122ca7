using Pando.Ecosystems.Node;
using Pando.Ecosystems.Node.Actions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Actions;
using Pando.Model.Tasks;

namespace Pando.Ecosystems.Tests.Node.Actions;

public class ScriptEnvironmentTests
{
    [Theory]
    [InlineData("npm_package_name", "app")]
    [InlineData("npm_command", "run-script")]
    [InlineData("npm_config_user_agent", "pnpm/10.1.0 pando")]
    [InlineData("npm_package_config_ports_1", "443")]
    [InlineData("npm_package_config_debug", "")]
    [InlineData("npm_package_version", "from the task")]
    public void A_script_gets_the_variables_of_its_package_manager(string name, string value)
    {
        var text = """
            {"name": "app", "version": "1.0.0", "packageManager": "pnpm@10.1.0+sha512.abc",
             "config": {"ports": [80, 443], "debug": false}}
            """;
        var root = new FakeDisk().Write("package.json", text).Root;
        var manifest = NodeRepo.ParseManifest(text);
        var package = new NodePackage(manifest, Installation.Read(root, manifest.Folder, manifest), isMember: false);
        var taskVariables = new Dictionary<string, string?> { ["npm_package_version"] = "from the task" };
        var call = new TaskCall(new TaskId("app", "build"), root.Folder, [], taskVariables);

        Assert.Equal(value, ScriptEnvironment.Create(package, root, call)[name]);
    }
}
