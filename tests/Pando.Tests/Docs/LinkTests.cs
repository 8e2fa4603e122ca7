using System.Text.RegularExpressions;

namespace Pando.Tests.Docs;

/// <summary>Each relative link in the docs and the READMEs leads to a file and a heading that exist.</summary>
public partial class LinkTests
{
    [Theory]
    [InlineData(".", "*.md", SearchOption.TopDirectoryOnly)]
    [InlineData("docs", "*.md", SearchOption.TopDirectoryOnly)]
    [InlineData("src", "README.md", SearchOption.AllDirectories)]
    [InlineData("bench", "README.md", SearchOption.AllDirectories)]
    [InlineData("tests", "README.md", SearchOption.AllDirectories)]
    public void Every_link_leads_somewhere(string folder, string pattern, SearchOption depth)
    {
        var files = Directory.GetFiles(Path.Join(Repository.Root, folder), pattern, depth);
        var pages = files.Where(file => !IsInstalled(file)).ToList();

        Assert.NotEmpty(pages);
        Assert.Empty(pages.SelectMany(FindBrokenLinks));
    }

    private static bool IsInstalled(string file) =>
        Path.GetRelativePath(Repository.Root, file).Split(Path.DirectorySeparatorChar).Contains("node_modules");

    private static IEnumerable<string> FindBrokenLinks(string page) =>
        RelativeLink()
            .Matches(File.ReadAllText(page))
            .Where(link => !LeadsSomewhere(link, page))
            .Select(link => $"{Path.GetRelativePath(Repository.Root, page)}: {link.Value}");

    private static bool LeadsSomewhere(Match link, string page)
    {
        var file = link.Groups["file"].Value;
        var target = file == "" ? page : Path.Join(Path.GetDirectoryName(page), file);
        if (!Path.Exists(target))
            return false;

        var anchor = link.Groups["anchor"];
        return !anchor.Success || ListAnchors(target).Contains(anchor.Value);
    }

    /// <summary>The anchor that GitHub gives to each heading.</summary>
    private static IEnumerable<string> ListAnchors(string page) =>
        File.ReadLines(page)
            .Where(line => line.StartsWith('#'))
            .Select(heading => heading.TrimStart('#', ' ').ToLowerInvariant())
            .Select(title => Punctuation().Replace(title, "").Replace(' ', '-'));

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex RelativeLink();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
