using System.Text.RegularExpressions;
using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>A cache or a timestamp need not make a task miss for ever, and pando's advice on one works.</summary>
public partial class LeaveOutAdviceTests
{
    [Theory]
    [InlineData(Auto, "date +%N > stamp")]
    [InlineData(Auto, "cat stamp || true; date +%N > stamp")]
    [InlineData(Auto, "cat stamp.local || true; date +%N > new.local; mv new.local stamp.local")]
    [InlineData(Auto, "touch stamp")]
    [InlineData(Auto, "date +%N > $$.local")]
    [InlineData(Auto, "mkdir -p ~/.cache; cat ~/.cache/a || true; date +%N > ~/.cache/a")]
    [InlineData(Auto, "folder=$(mktemp -d -p .); echo > $folder/a; ls . $folder; rm -r $folder")]
    [InlineData(Declared, "date +%N > stamp")]
    [InlineData(Declared, "cat stamp.local || true; date +%N > stamp.local")]
    public void A_tasks_own_timestamp_does_not_make_it_miss(string keys, string script)
    {
        using var repo = Create($"cat in; {script}", keys);
        repo.MissesOnce();

        repo.Write("p/in", "two").MissesOnce();
    }

    [Theory]
    [InlineData(Auto, "stamp", "p/stamp", "!stamp")]
    [InlineData(Auto, "../stamp", "stamp", "!//stamp")]
    [InlineData(Auto, "~/.stamp", "~/.stamp", "!~/.stamp")]
    [InlineData(Declared, "stamp.local", "p/stamp.local", "!stamp.local")]
    public void Why_names_a_timestamp_and_the_pattern_for_it(string keys, string file, string name, string pattern)
    {
        using var repo = Create($"cat in {file}", keys);
        Repo Tick() => repo.Sh($"cd p; echo tick >> {file}");
        Tick().Misses();

        var advice = $"If {name} is only a cache or a timestamp, add '{pattern}' to the task's inputs";
        Assert.EndsWith($"  observed file {name} changed\n{advice}.\n", Tick().Why());
        var json = repo.WhyAsJson();
        var change = Assert.Single(json["changes"]!.AsArray())!;
        Assert.Equal($"observed {name} changed", $"{change["kind"]} {change["name"]} {change["change"]}");
        Assert.Equal(advice, (string?)json["advice"]);

        Follow(repo, advice).Misses();
        Tick().Hits();
        repo.Touch("p/in").Misses();
    }

    [Theory]
    [InlineData("'[id].stamp'")]
    [InlineData("'{a,b}.stamp'")]
    [InlineData("$SANDBOX/stamp")]
    public void The_advice_works_for_an_unusual_path(string file)
    {
        using var repo = Create($"cat {file}");
        Repo Tick() => repo.Sh($"cd p; echo tick >> {file}");
        Tick().Misses();

        Follow(repo, Tick().Why()).Misses();

        Tick().Hits();
    }

    [Fact]
    public void The_advice_works_for_a_folder_that_keeps_gaining_files()
    {
        using var repo = Create("ls logs");
        repo.Write("p/logs/1", "").Misses();

        Follow(repo, repo.Write("p/logs/2", "").Why()).Misses();

        repo.Write("p/logs/3", "").Hits();
    }

    [Theory]
    [InlineData("date +%N > stamp")]
    [InlineData("cat stamp; date +%N > stamp")]
    public void The_advice_works_for_a_file_that_something_else_writes_too(string script)
    {
        using var repo = Create(script).Write("p/stamp", "0");
        repo.Misses();

        Follow(repo, repo.Write("p/stamp", "1").Why()).Misses();

        repo.Write("p/stamp", "2").Hits();
    }

    [Theory]
    [InlineData("cat in; date +%N > in", "it changed p/in, which it had read and which git tracks")]
    [InlineData("date +%N > ~/stamp", "/stamp, which is outside the workspace")]
    [InlineData("date +%N > ../.git/stamp", "/.git/stamp, which is among git's own files")]
    public void A_run_that_is_not_stored_says_why_and_the_advice_works(string script, string reason)
    {
        using var repo = Create(script);
        repo.Misses();

        var run = repo.Misses();
        Assert.Contains(reason, run.ReasonOf(Id));
        Assert.Contains(reason, Assert.Single(run.Outcome.Warnings));
        Assert.Contains(reason, repo.Why());
        Assert.Contains(reason, (string?)repo.WhyAsJson()["reason"]);

        Follow(repo, repo.Why()).MissesOnce();
        Assert.Contains("would be a hit", repo.Why());
    }

    /// <summary>Adds the pattern that the text advises to the list that it names.</summary>
    private static Repo Follow(Repo repo, string text)
    {
        var advice = Advice().Match(text);
        Assert.True(advice.Success, text);
        return repo.AddKey($"{advice.Groups["list"]}: ['{advice.Groups["pattern"]}']");
    }

    [GeneratedRegex("add '(?<pattern>.+)' to (its|the task's) (?<list>inputs|outputs)")]
    private static partial Regex Advice();
}
