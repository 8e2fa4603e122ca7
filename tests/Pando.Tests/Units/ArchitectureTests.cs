using System.Text.RegularExpressions;

namespace Pando.Tests.Units;

public partial class ArchitectureTests
{
    /// <summary>A folder may use only those before it.</summary>
    private static readonly string[] Stages =
        ["Platform", "Config", "Tasks", "Ecosystems", "Executors", "Workspaces", "Changes", "Selection", "Focusing", "Planning", "Caching", "Running", "Watching", "Rules", "Checks", "Coverage", "Releases", "Reporting", "Cli"];

    private static readonly string Source = Path.Join(Here.Root, "src", "Pando");

    [Fact]
    public void Folders_depend_one_way_only()
    {
        Assert.Equal(Stages.Order(), Directory.GetDirectories(Source).Select(Path.GetFileName).Order());
        Assert.Empty(
            from stage in Stages.Index()
            from file in Directory.EnumerateFiles(Path.Join(Source, stage.Item), "*.cs", SearchOption.AllDirectories)
            from mention in Namespace().Matches(File.ReadAllText(file))
            let used = mention.Groups["folder"].Value
            where Array.IndexOf(Stages, used) > stage.Index
            select $"{Path.GetRelativePath(Source, file)} uses {used}");
    }

    [Fact]
    public void Only_reporting_and_the_command_line_print()
    {
        Assert.Empty(
            from stage in Stages[1..^2]
            from file in Directory.EnumerateFiles(Path.Join(Source, stage), "*.cs", SearchOption.AllDirectories)
            where Printing().IsMatch(File.ReadAllText(file))
            select file);
    }

    [Fact]
    public void Every_type_is_internal() => Assert.Empty(typeof(Platform.Checkout).Assembly.GetExportedTypes());

    [GeneratedRegex(@"Pando\.(?<folder>\w+)")]
    private static partial Regex Namespace();

    [GeneratedRegex(@"\bConsole\.|StandardStream")]
    private static partial Regex Printing();
}
