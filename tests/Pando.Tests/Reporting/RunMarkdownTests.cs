using Pando.Engine.Running;
using Pando.Reporting.Runs;

namespace Pando.Tests.Reporting;

public class RunMarkdownTests
{
    [Fact]
    public void A_failure_comes_first_and_its_log_cannot_end_the_fence()
    {
        var runs = TaskRuns.Create("a", "b");
        runs[0].Status = RunStatus.Ok;
        runs[1].Fail("```\nno\n");

        Assert.Equal(
            """
            ### pando run: 1 passed, 1 failed

            | | Task | Project | Result |
            |---|---|---|---|
            | ❌ | build | b | failed with exit code 3 after 2 ms |
            | ✅ | build | a | 2 ms |

            <details><summary>b:build</summary>

            ````text
            ```
            no
            ````

            </details>

            """,
            Format(runs)
        );
    }

    [Fact]
    public void An_empty_run_is_only_a_heading() => Assert.Equal("### pando run: nothing to run\n", Format([]));

    [Fact]
    public void A_name_stays_text() => Assert.Contains("| build | &#64;a&#95;b |", Format(TaskRuns.Create("@a_b")));

    [Fact]
    public void A_long_run_and_a_long_log_are_cut()
    {
        var runs = TaskRuns.Create([.. Enumerable.Range(1, 203).Select(number => $"p{number}")]);
        runs[0].Fail(string.Concat(Enumerable.Range(1, 50).Select(number => $"line {number}\n")));

        var markdown = Format(runs);

        Assert.Contains("\nAnd 3 more.\n", markdown);
        Assert.Contains("```text\nline 11\n", markdown);
    }

    private static string Format(List<TaskRun> runs) => RunMarkdown.Format("pando run", "Task", runs);
}
