using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>What later runs show about an observed output decides whether pando may replace or delete it.</summary>
public class OutputHistoryTests
{
    [Fact]
    public void A_file_that_is_deleted_and_then_appended_to_is_no_log()
    {
        using var repo = Create("rm -rf dist; mkdir dist; cat in >> dist/bundle");
        repo.Misses();
        repo.Write("p/in", "two").Misses();

        repo.Write("p/in", "one").Run("t");

        Assert.Equal("one", repo.Read("p/dist/bundle"));
    }

    [Fact]
    public void A_file_that_the_task_made_and_the_user_added_to_is_never_deleted()
    {
        using var repo = Create("cat in; old=$(cat notes.local || true); printf %s \"$old.\" > notes.local");
        repo.Misses();
        repo.Write("p/notes.local", "mine").Misses();

        repo.Write("p/in", "two").Misses();

        Assert.Equal("mine..", repo.Read("p/notes.local"));
    }
}
