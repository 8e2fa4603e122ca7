namespace Pando.Tests.Architecture;

/// <summary>Holds the conventions of CONTRIBUTING.md that no formatter or analyzer does.</summary>
public class ReadabilityTests
{
    [Theory]
    [InlineData("src")]
    [InlineData("bench")]
    public void Each_statement_takes_one_step(string folder)
    {
        var files = Directory.GetFiles(Path.Join(Repository.Root, folder), "*.cs", SearchOption.AllDirectories);
        var findings = files.SelectMany(file =>
            DenseCode.Find(File.ReadAllText(file)).Select(finding => $"{file}:{finding}")
        );

        Assert.NotEmpty(files);
        Assert.Empty(findings);
    }

    [Theory]
    [InlineData("if (Read() is var line && line != null) { }", "an assignment by 'is var'")]
    [InlineData("while ((line = Read()) != null) { }", "an assignment used as a value")]
    [InlineData("var (a, b) = (1, 2);", "a tuple assignment")]
    [InlineData("_ = ok ? 0 : throw error;", "a throw in a discard")]
    [InlineData("foreach (var item in ok ? items : []) { }", "a conditional foreach")]
    [InlineData("var sign = a ? 1 : b ? -1 : 0;", "a nested ?:")]
    [InlineData("(keep ? kept : dropped).Add(item);", "a member of a ?:")]
    public void Dense_code_is_found(string code, string habit) => Assert.Equal([$"1: {habit}"], DenseCode.Find(code));

    [Fact]
    public void Each_source_folder_opens_with_a_line_on_its_job()
    {
        var files = Directory.GetFiles(Path.Join(Repository.Root, "src"), "*.cs", SearchOption.AllDirectories);
        var folders = files.Select(file => Path.GetDirectoryName(file)!).Distinct().ToList();

        Assert.NotEmpty(folders);
        Assert.All(folders, folder =>
        {
            var lines = File.ReadAllLines(Path.Join(folder, "README.md"));
            Assert.StartsWith("# ", lines[0]);
            Assert.NotEqual("", lines[2]);
        });
    }
}
