using Pando.Ecosystems.DotNet.Loading;
using Pando.MSBuild.Protocol;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class BuildVariablesTests
{
    [Fact]
    public void Machine_variables_count_only_if_the_repository_itself_reads_them()
    {
        var environment = TestRepo.ParseProperties("HOME=h", "TEMP=t", "DOTNET_X=d", "PKG=p", "SDK=s", "UNREAD=u");
        var variables = new BuildVariables(environment) { NamesReadBySdk = { "sdk", "DOTNET_X" } };
        var evaluation = new Evaluation("App.csproj")
        {
            PropertiesRead = { "HOME", "UNSET" },
            PropertiesReadByPackages = { "TEMP", "PKG" },
        };

        Assert.Equal(["HOME", "PKG", "SDK"], variables.GetVariablesReadBy(evaluation).Select(variable => variable.Key));
        Assert.True(variables.AffectsProject("unset", evaluation));
        Assert.False(variables.AffectsProject("TEMP", evaluation));
    }

    [WindowsFact]
    public void A_name_has_one_spelling_whatever_the_shell_calls_it()
    {
        var variables = new BuildVariables(TestRepo.ParseProperties("apple=a", "Berry=b"));
        var evaluation = new Evaluation("App.csproj") { PropertiesRead = { "Apple", "Berry" } };

        Assert.Equal(["APPLE", "BERRY"], variables.GetVariablesReadBy(evaluation).Select(variable => variable.Key));
    }
}
