using Pando.Ecosystems.DotNet.Loading;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class SdkResolverTests
{
    [Fact]
    public void The_folder_of_a_launcher_has_no_library()
    {
        using var installation = TemporaryFolder.Create();

        Assert.Null(SdkResolver.FindNewestLibrary(installation.Path));
    }

    [Fact]
    public void The_library_of_the_highest_version_is_chosen()
    {
        using var installation = TemporaryFolder.Create();
        var versionsFolder = Path.Join(installation.Path, "host", "fxr");
        Directory.CreateDirectory(Path.Join(versionsFolder, "9.0.5"));
        Directory.CreateDirectory(Path.Join(versionsFolder, "10.0.0-rc.1"));

        var library = SdkResolver.FindNewestLibrary(installation.Path);

        Assert.Equal(Path.Join(versionsFolder, "10.0.0-rc.1"), Path.GetDirectoryName(library));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_installation_in_libexec_counts_unless_the_host_has_its_own(bool hasOwn)
    {
        using var keg = TemporaryFolder.Create();
        var libexec = Path.Join(keg.Path, "libexec");
        Directory.CreateDirectory(Path.Join(libexec, "host", "fxr", "10.0.0"));
        if (hasOwn)
            Directory.CreateDirectory(Path.Join(keg.Path, "bin", "host", "fxr", "10.0.0"));

        var installation = SdkResolver.FindHomebrewInstallation(Path.Join(keg.Path, "bin", "dotnet"));

        Assert.Equal(hasOwn ? null : libexec, installation);
    }
}
