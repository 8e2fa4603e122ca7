using System.Text;
using Pando.Config;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Workspaces;

public class RecordedInputTests
{
    private const string FileName = "pando.inputs.yaml";
    private const string Entries = "version: 1\ntasks: {'lib:test': [rates.json, data/**], 'gone:test': [other.txt]}";

    private readonly FakeRepo _repo = new FakeRepo("app: lib", "lib:", "other:").Write(FileName, Entries);

    [Theory]
    [InlineData("rates.json", true)]
    [InlineData("data/new.csv", true)]
    [InlineData("other.txt", false)]
    public void An_entry_counts_for_keys_and_for_affected(string file, bool isInput)
    {
        Assert.Equal(isInput ? ["lib:test"] : [], _repo.KeysChangedBy("test", repo => repo.Write(file, "new")));
        Assert.Equal(isInput ? ["app", "lib"] : [], _repo.AffectedBy(file));
    }

    [Theory]
    [InlineData("rates.json", true)]
    [InlineData("data/ignored.json", false)]
    public void An_ignored_file_counts_only_if_it_is_named(string file, bool isInput)
    {
        _repo.Write(".gitignore", "*.json");

        Assert.Equal(isInput ? ["lib:test"] : [], _repo.KeysChangedBy("test", repo => repo.Write(file, "new")));
    }

    [Theory]
    [InlineData("rates.json")]
    [InlineData("data/a.json")]
    public void An_exclusion_outranks_an_entry(string file)
    {
        _repo.Configure("tasks: {test: {inputs: ['!//**/*.json']}}");

        Assert.Empty(_repo.KeysChangedBy("test", repo => repo.Write(file, "new")));
        Assert.Empty(_repo.AffectedBy(file));
    }

    [Theory]
    [InlineData("'other:build': [a], 'lib:test': [data/**, rates.json]", "other")]
    [InlineData("'lib:test': [rates.json]", "app lib")]
    [InlineData("[", "app lib")]
    public void An_edit_to_the_file_affects_the_projects_whose_entries_changed(string before, string expected)
    {
        using var workspace = _repo.Open();
        var earlier = new Dictionary<WorkspacePath, byte[]?>
        {
            [RecordedInputs.File] = Encoding.UTF8.GetBytes($"version: 1\ntasks: {{{before}}}"),
        };

        var impact = ChangeImpact.Find(workspace, new ChangeSet(workspace.Checkout, earlier.Keys, earlier));

        var affected = workspace.Projects.Where(project => impact.GetStatus(project) != ProjectStatus.Unaffected);
        Assert.Equal(expected, string.Join(' ', affected));
    }

    [Theory]
    [InlineData("version: 2\nnew: key", ":1", "needs a newer pando")]
    [InlineData("version: 1\ntask: {}", ":2", "unknown key 'task'")]
    [InlineData("tasks: {}", ":1", "needs 'version'")]
    [InlineData("version: 1\ntasks:\n  a:b: ['!x']", ":3", "no leading / or !")]
    [InlineData("version: 1\ntasks: {a: b}}", ":2", "not valid YAML")]
    public void A_bad_file_is_an_error_that_names_the_line(string text, string line, string expected)
    {
        var error = Assert.Throws<UsageException>(() => _repo.Write(FileName, text).Open());

        Assert.StartsWith(FileName + line, error.Message);
        Assert.Contains(expected, error.Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void The_file_may_come_from_a_Windows_editor(string encodingName)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var text = "# A comment.\r\nversion: 1\r\ntasks:\r\n  other:test:\r\n    - a.txt\r\n";
        _repo.Disk.Write(FileName, [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);

        Assert.Equal(["other"], _repo.AffectedBy("a.txt"));
    }

    [Theory]
    [InlineData("app/[id]/page.ts", "app/i/page.ts")]
    [InlineData("a{b,c}.txt", "ab.txt")]
    [InlineData("what?*.txt", "whatever.txt")]
    [InlineData("![[]x]", "!x")]
    [InlineData("null", "~")]
    [InlineData("a: \"b\" #c\n\t\u2028é😀", "a")]
    public void Any_name_survives_the_file_and_matches_only_itself(string name, string other)
    {
        var written = RecordedInputs.None.Add([("@a/b:c (check)", [RecordedPatterns.Escape(new(name))])]);

        var read = RecordedInputsFile.ParseOrIgnore(Encoding.UTF8.GetBytes(RecordedInputsFile.Format(written)));

        var glob = RecordedPatterns.Parse(read.GetPatterns("@a/b:c (check)").Single()).Single();
        Assert.True(glob.Matches(new(name)));
        Assert.False(glob.Matches(new(other)));
    }

    [Fact]
    public void A_wildcard_may_follow_an_escaped_folder()
    {
        var glob = RecordedPatterns.Parse(RecordedPatterns.Escape(new("[id]/{a,b}")) + "/**").Single();

        Assert.True(glob.Matches(new("[id]/{a,b}/c")));
        Assert.False(glob.Matches(new("i/a/c")));
    }
}
