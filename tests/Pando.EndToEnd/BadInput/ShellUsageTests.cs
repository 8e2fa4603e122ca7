namespace Pando.EndToEnd.BadInput;

/// <summary>
/// Mistakes that shell scripts make, such as an unset variable or unwritable output, and graph depth.
/// </summary>
public class ShellUsageTests
{
    [Theory]
    [InlineData("run build --tag --affected", "--tag needs a value")]
    [InlineData("run build --export --dry-run", "--export needs a value")]
    [InlineData("coverage --reports r.info --dry-run", "--reports runs nothing")]
    public void A_flag_that_would_be_lost_is_refused(string line, string message)
    {
        using var repo = new Repo(Samples.Chain);
        repo.Pando(line.Split(' ')).IsRefused(message);
    }

    [Fact]
    public void Output_that_cannot_be_written_is_an_error()
    {
        using var repo = new Repo(Samples.Chain);
        Assert.Contains("cut short", repo.Exec("sh", "-c", "$PANDO list --json >/dev/full").Exits(2).Err);
    }

    [Fact]
    public void A_depth_keeps_a_circle_with_no_root_and_a_task_graph_has_status_and_depth()
    {
        using var repo = new Repo(Samples.Chain).Touch("libs/core/src/a");
        Assert.Equal(
            ["app:build ●", "└── lib:build ●"],
            repo.Pando("graph", "--tasks", "build", "-p", "app", "--depth", "1", "--show-status").Exits(0).Lines
        );
        Assert.Contains(
            "cycle:",
            repo.Write("../more.yaml", "projects: {core: {dependsOn: [app]}}")
                .Pando("graph", "--depth", "9", "--config", "../more.yaml")
                .Exits(0)
                .Out
        );
    }
}
