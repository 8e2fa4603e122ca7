using System.Text;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet.Inputs;

public class CentralPackagesTests
{
    private const string Props = """
        <Project>
          <PropertyGroup>
            <LogVersion>4.0.0</LogVersion>
            <Nullable>enable</Nullable>
          </PropertyGroup>
          <ItemGroup>
            <PackageVersion Include="Json" Version="13.0.1" />
            <PackageVersion Include="Log" Version="$(LogVersion)" />
          </ItemGroup>
        </Project>
        """;

    [Fact]
    public void The_file_is_split_into_packages_version_properties_and_the_remainder()
    {
        var file = CentralPackagesFile.Parse(Encoding.UTF8.GetBytes(Props));

        var json = new CentralPackage("\n<PackageVersion Include=4:Json Version=6:13.0.1></>\n", "13.0.1");
        Assert.Equal(json, file.Packages["json"]);
        Assert.Equal("4.0.0", file.Packages["Log"].Version);
        Assert.Equal("\n<LogVersion>4.0.0</>\n", file.VersionProperties["LogVersion"]);
        Assert.Equal("<Project><PropertyGroup><Nullable>enable</></></>", file.Remainder);
    }

    [Theory]
    [InlineData("13.0.1", "13.0.2", true)]
    [InlineData("enable", "disable", true)]
    [InlineData("4.0.0", "5.0.0", false)]
    [InlineData("<ItemGroup>", "<ItemGroup><!-- A comment. -->", false)]
    [InlineData("<Project>", "\uFEFF<Project>\r\n", false)]
    public void An_edit_changes_the_key_only_if_it_can_reach_the_project(string before, string after, bool isChanged)
    {
        var project = CreateUserOfJson();

        var keyBefore = ReadSlice(project, Props).ComputeHash();
        var keyAfter = ReadSlice(project, Props.Replace(before, after)).ComputeHash();

        Assert.Equal(isChanged, keyBefore != keyAfter);
    }

    [Fact]
    public void A_version_property_counts_if_another_file_of_the_project_reads_it()
    {
        var project = CreateUserOfJson();
        project.Declared.PropertiesRead.Add("LogVersion");

        Assert.NotEqual(
            ReadSlice(project, Props).ComputeHash(),
            ReadSlice(project, Props.Replace("4.0.0", "5.0.0")).ComputeHash()
        );
    }

    [Fact]
    public void With_transitive_pinning_every_version_counts()
    {
        var parts = ReadSlice(CreateUserOfJson("CentralPackageTransitivePinningEnabled=true"), Props);

        string[] expected =
        [
            "Json",
            "Log (central versions also pin transitive packages)",
            "Directory.Packages.props, apart from its package versions,",
        ];
        Assert.Equal(expected, parts.Select(part => part.Name));
    }

    [Fact]
    public void A_file_that_is_not_XML_counts_as_a_whole()
    {
        var part = Assert.Single(ReadSlice(CreateUserOfJson(), "<Project>\n<Open></Project>"));

        Assert.Equal("Directory.Packages.props (all of it counts, since line 2 is not valid XML)", part.Name);
    }

    private static DotNetProject CreateUserOfJson(params string[] properties)
    {
        var project = new TestRepo().CreateProject("App", properties);
        project.Declared.Packages["Json"] = "13.0.1";
        return project;
    }

    private static KeyParts ReadSlice(DotNetProject project, string text)
    {
        var path = new WorkspacePath("Directory.Packages.props");
        return new CentralPackagesSlice(path, project).Read(new FileVersion(path, Encoding.UTF8.GetBytes(text)));
    }
}
