using Pando.Ecosystems.DotNet.Loading;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class ManifestIndexTests
{
    [Theory]
    [InlineData("LIB/lib.csproj", "Lib/Lib.csproj")]
    [InlineData("lib/Lib.csproj", "lib/Lib.csproj")]
    [InlineData("Other/Other.csproj", "Other/Other.csproj")]
    public void A_path_in_the_wrong_case_means_the_first_project_that_matches(string path, string expected)
    {
        var repo = new TestRepo();
        var none = new HashSet<WorkspacePath>();
        WorkspacePath[] manifests = [new WorkspacePath("Lib/Lib.csproj"), new WorkspacePath("lib/Lib.csproj")];
        var index = new ManifestIndex(repo.Root, new DiscoveryRequest(manifests, none, none));

        Assert.Equal(expected, index.Resolve(repo.GetFullPath(path)).Value);
    }
}
