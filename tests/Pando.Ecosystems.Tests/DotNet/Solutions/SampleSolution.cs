using System.Text;
using Pando.Ecosystems.DotNet.Solutions;

namespace Pando.Ecosystems.Tests.DotNet.Solutions;

/// <summary>A solution that builds App after Lib, builds Lib only in Debug, and does not build Tool.</summary>
internal static class SampleSolution
{
    public const string Text = """
        <Solution>
          <Project Path="App/App.csproj"><BuildDependency Project="Lib/Lib.csproj" /></Project>
          <Project Path="Lib/Lib.csproj"><BuildType Solution="Release|*" Project="Debug" /></Project>
          <Project Path="Tool/Tool.csproj"><Build Project="false" /></Project>
        </Solution>
        """;

    public static Solution Parse(TestRepo repo) =>
        SolutionFiles.Parse(repo.GetFullPath("All.slnx"), Encoding.UTF8.GetBytes(Text));
}
