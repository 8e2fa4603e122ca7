using System.Diagnostics;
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

    public static Outcome Of(Process process)
    {
        using (process)
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (
                !process.WaitForExit(TimeSpan.FromMinutes(4))
                || !Task.WaitAll([output, errors], TimeSpan.FromSeconds(20))
            )
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail(
                    $"{process.StartInfo.FileName} {string.Join(' ', process.StartInfo.ArgumentList)} did not end"
                );
            }

            return new(process.ExitCode, output.Result, errors.Result);
        }
    }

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

/// <summary>A run, as its export tells it.</summary>
internal sealed record Ran(Outcome Outcome, JsonNode Export)
{
    public IEnumerable<JsonNode> Tasks => Export["tasks"]!.AsArray()!;

    /// <summary>In start order.</summary>
    public string[] Ids => [.. Tasks.Select(task => (string)task["id"]!)];

    public string[] Hits => With("cache", "local");

    public string[] RemoteHits => With("cache", "remote");

    public string[] Misses => With("cache", "miss");

    public JsonNode this[string id] => Tasks.Single(task => (string)task["id"]! == id);

    public string[] With(string field, string value) =>
        [
            .. Tasks
                .Where(task => (string?)task[field] == value)
                .Select(task => (string)task["id"]!)
                .Order(StringComparer.Ordinal),
        ];

    public string? ReasonOf(string id) => (string?)this[id]["reason"];

    public string CommandOf(string id) => string.Join(' ', this[id]["argv"]!.AsArray());

    public string OutputOf(string id) => (string)this[id]["output"]!;
}
