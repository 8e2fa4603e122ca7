using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Harness;

/// <summary>How a program ended.</summary>
internal sealed record Outcome(int ExitCode, string Out, string Err)
{
    public JsonNode Json => JsonNode.Parse(Out)!;

    public string[] Lines => Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string[] Warnings =>
        [.. Err.Split('\n').Where(line => line.StartsWith("warning: ", StringComparison.Ordinal))];

    public int Count(string text) => Out.Split(text).Length - 1;

    public Outcome Exits(int code)
    {
        Assert.True(ExitCode == code, $"exit code {ExitCode}, not {code}\n{Out}\n{Err}");
        Assert.DoesNotContain("pando has a bug", Err);
        return this;
    }

    /// <summary>Exit code 2, with one message that holds each of the texts.</summary>
    public void IsRefused(params string[] texts)
    {
        Exits(2);
        Assert.Equal("", Out);
        Assert.Single(Err.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
        Assert.All(texts, text => Assert.Contains(text, Err));
    }
}
