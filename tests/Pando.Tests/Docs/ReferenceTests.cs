using Pando.Cli;

namespace Pando.Tests.Docs;

/// <summary>The reference page and the help cover every command.</summary>
public class ReferenceTests
{
    /// <summary>With PANDO_TEST_REWRITE=1, it writes the page instead.</summary>
    [Fact]
    public void The_reference_is_what_the_parser_and_the_schema_say()
    {
        var file = Path.Join(Repository.Root, "docs", "reference.md");
        var page = ReferencePage.Render();
        if (Environment.GetEnvironmentVariable("PANDO_TEST_REWRITE") == "1")
            File.WriteAllText(file, page);

        Assert.Equal(page, File.ReadAllText(file));
    }

    [Fact]
    public void Every_help_has_an_example() => Assert.All(DocumentedCommand.ListAll(), command =>
        {
            var recorded = new RecordedScreen();
            string[] arguments = [.. command.Name.Split(' ').Skip(1), "--help"];

            Assert.Equal(0, CommandLine.Run(arguments, recorded.Screen));
            Assert.Contains($"Examples:\n  {command.Name}", recorded.Output);
        });
}
