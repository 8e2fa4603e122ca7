using System.Text;
using Pando.Ecosystems.DotNet.Loading;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class ResponseFileTests
{
    [Theory]
    [InlineData("-p:A=1", "A=1", "")]
    [InlineData("/Property:A=1;B=2,C=3 --property:a=4", "A=4|B=2|C=3", "")]
    [InlineData("-p:A=\"one; two\"\r\n\"-p:B=x y\"", "A=one; two|B=x y", "")]
    [InlineData("  # -p:A=1\n-p:B=x=y -p:C=", "B=x=y|C=", "")]
    [InlineData("-p:A=%KNOWN%-%UNKNOWN% -p:B=a%3Bb", "A=value-%UNKNOWN%|B=a%3Bb", "")]
    [InlineData("-m -NodeReuse:false -warnAsError -t:Rebuild -rp:A=1", "", "warnaserror t")]
    [InlineData("@Directory.Build.rsp @absent.rsp", "", "@")]
    public void It_reads_as_MSBuild_does_in_any_encoding(string text, string properties, string switches)
    {
        var folder = Directory.CreateTempSubdirectory("pando-test-");
        var file = Path.Join(folder.FullName, ResponseFile.Name);
        foreach (var encoding in new[] { Encoding.ASCII, Encoding.UTF8, Encoding.Unicode })
        {
            File.WriteAllText(file, text, encoding);
            var response = ResponseFile.Read([file], name => name == "KNOWN" ? "value" : null);

            Assert.Equal(properties, string.Join('|', response.Properties.Select(pair => $"{pair.Key}={pair.Value}")));
            Assert.Equal(switches, string.Join(' ', response.Switches));
        }

        folder.Delete(recursive: true);
    }

    [Fact]
    public void An_included_file_is_found_from_the_folder_of_the_file_that_names_it()
    {
        using var repo = new TemporaryRepo();
        var outer = repo.Write("Directory.Build.rsp", @"-p:A=1 @eng\more.rsp -restoreProperty:R=1");
        var inner = repo.Write("eng/more.rsp", "-p:A=2 -p:Here=%MSBuildThisFileDirectory%x -target:Pack");

        var response = ResponseFile.Read([outer], _ => null);

        Assert.Equal([outer, inner], response.Files);
        Assert.Equal(["2", repo.GetFullPath("eng/x")], response.Properties.Values);
        Assert.Equal(["R"], response.RestoreProperties.Keys);
        Assert.True(response.HasTargetSwitch);
    }
}
