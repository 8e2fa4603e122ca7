using Pando.Ecosystems.Node.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Node;

public class EnvFolderTests
{
    [Theory]
    [InlineData("envDir: path.resolve(__dirname, '..', '..', 'env'),", "env")]
    [InlineData("kit: {env: {\n  dir: '../config'}}", "apps/config")]
    [InlineData("loadEnvConfig(repositoryRoot)", "")]
    [InlineData("root: 'client',", "apps/web/client")]
    public void A_config_file_names_a_folder_in_many_ways(string config, string folder) =>
        Assert.Contains(new WorkspacePath(folder), FrameworkUse.FindEnvFolders(config, new("apps/web")));
}
