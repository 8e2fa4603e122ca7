using Pando.Ecosystems.DotNet.Outputs;

namespace Pando.Ecosystems.Tests.DotNet.Outputs;

public class BuiltAssemblyTests
{
    [Fact]
    public void It_reads_the_references_and_the_constants_of_an_assembly()
    {
        var assembly = BuiltAssembly.Read(typeof(BuiltAssemblyTests).Assembly.Location)!;

        Assert.Contains("Pando.Ecosystems", assembly.References);
        Assert.Equal(["Text"], assembly.Types.Single(type => type.Name == "SampleSolution").Constants);
    }

    [Fact]
    public void A_file_that_is_missing_or_is_not_an_assembly_gives_null()
    {
        using var repo = new TemporaryRepo();

        Assert.Null(BuiltAssembly.Read(repo.GetFullPath("Missing.dll")));
        Assert.Null(BuiltAssembly.Read(repo.Write("Text.dll", "text")));
    }

    [Theory]
    [InlineData("var n = Limits.Max;", true)]
    [InlineData("var s = nameof(Lib.Limits);", true)]
    [InlineData("// Limits are good.", false)]
    [InlineData("var n = Math.Max(1, 2);", false)]
    public void A_constant_or_a_nameof_in_the_sources_counts_as_a_use(string source, bool isUsed) =>
        Assert.Equal(isUsed, new SourceWords([source]).SeemsToUse(new BuiltType("Limits", ["Max"])));
}
