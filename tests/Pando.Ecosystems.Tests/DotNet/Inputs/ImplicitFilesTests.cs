using Pando.Ecosystems.DotNet.Inputs;

namespace Pando.Ecosystems.Tests.DotNet.Inputs;

public class ImplicitFilesTests
{
    [Fact]
    public void The_extra_NuGet_configs_of_the_user_and_of_the_machine_are_found()
    {
        using var repo = new TemporaryRepo();
        var userConfig = repo.Write("APPDATA/NuGet/Config/Team.config", "");
        var machineConfig = repo.Write("ProgramFiles(x86)/NuGet/Config/Offline.Config", "");
        repo.Write("APPDATA/NuGet/Config/notes.txt", "");

        Assert.Equal([userConfig, machineConfig], ImplicitFiles.FindWindowsNuGetConfigs(repo.GetFullPath));
    }
}
