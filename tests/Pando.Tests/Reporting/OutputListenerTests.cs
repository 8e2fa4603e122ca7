using Pando.Engine.Running;
using Pando.Reporting.Runs;
using Pando.Reporting.Terminal;

namespace Pando.Tests.Reporting;

public class OutputListenerTests
{
    private static readonly TaskLines Lines = new(Palette.None, impact: null);

    private readonly RecordedScreen _recorded = new();
    private readonly List<TaskRun> _runs = TaskRuns.Create("a", "b");

    private TaskRun A => _runs[0];

    private TaskRun B => _runs[1];

    [Fact]
    public void Grouped_output_streams_the_first_task_that_prints_and_holds_back_the_others()
    {
        var listener = new GroupedOutput(_recorded.Screen, Lines);
        _runs.ForEach(listener.OnTaskStarted);

        listener.Print(B, "b1\n");
        listener.Print(A, "a1\n");
        listener.Pass(A);
        Assert.Equal("▶ b:build  build\nb1\n", _recorded.Output);

        listener.Pass(B);
        Assert.Equal(
            "▶ b:build  build\nb1\n✓ b:build  2 ms\n▶ a:build  build\na1\n✓ a:build  2 ms\n",
            _recorded.Output
        );
    }

    [Fact]
    public void Grouped_output_gives_a_silent_task_one_line()
    {
        var listener = new GroupedOutput(_recorded.Screen, Lines);
        _runs.ForEach(listener.OnTaskStarted);

        listener.Pass(B);

        Assert.Equal("✓ b:build  2 ms\n", _recorded.Output);
    }

    [Fact]
    public void Prefixed_output_prints_a_line_once_it_is_whole_or_its_task_has_ended()
    {
        var listener = new PrefixedOutput(_recorded.Screen, Lines);

        listener.Print(A, "on");
        listener.Print(B, "hi\n");
        listener.Print(A, "e\ntwo");
        listener.Pass(A);

        Assert.Equal("b:build | hi\na:build | one\na:build | two\n✓ a:build  2 ms\n", _recorded.Output);
    }

    [Fact]
    public void Ordered_output_follows_the_plan_and_leaves_out_a_silent_task()
    {
        var listener = CreateOrdered(isCompilation: false);

        listener.Print(B, "b1\n");
        listener.Pass(B);
        Assert.Equal("", _recorded.Output);

        listener.Pass(A);
        Assert.Equal("▶ b:build  build\nb1\n✓ b:build  2 ms\n", _recorded.Output);
    }

    [Fact]
    public void Ordered_output_leaves_the_errors_of_a_compilation_to_the_summary()
    {
        var listener = CreateOrdered(isCompilation: true);

        A.Fail("an error\n");
        listener.OnTaskFinished(A);
        listener.Print(B, "a note\n");
        Assert.Equal("", _recorded.Output);

        listener.Pass(B);
        Assert.Equal("▶ b:build  build\na note\n✓ b:build  2 ms\n", _recorded.Output);
    }

    [Theory]
    [InlineData(true, "- a:build  skipped: no file matches\n")]
    [InlineData(false, "")]
    public void A_skipped_task_gets_a_line_only_if_that_is_asked_for(bool showsSkipped, string expected)
    {
        A.Status = RunStatus.Skip;
        A.Reason = "no file matches";

        new FilteredListener(new GroupedOutput(_recorded.Screen, Lines), showsSkipped).OnTaskFinished(A);

        Assert.Equal(expected, _recorded.Output);
    }

    private OrderedOutput CreateOrdered(bool isCompilation) =>
        new(_recorded.Screen, Lines, _runs.ConvertAll(run => run.Task), _ => isCompilation, github: null);
}
