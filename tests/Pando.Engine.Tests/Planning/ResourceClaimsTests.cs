using Pando.Platform;

namespace Pando.Engine.Tests.Planning;

public class ResourceClaimsTests
{
    [Theory]
    [InlineData("lock: db", "", "lock db", "")]
    [InlineData("interactive: true", "", "terminal", "terminal")]
    [InlineData("outputs: [dist/**]", "outputs: [dist/docs/**]", "output app/dist", "output app/dist")]
    [InlineData("outputs: [dist/**, '!dist/docs/**']", "outputs: [dist/docs/**]", "", "")]
    [InlineData("outputs: [dist/**]", "outputs: [docs/**]", "", "")]
    [InlineData("outputs: [dist/**], persistent: true", "outputs: [dist/**]", "", "output app/dist")]
    public void Tasks_claim_their_locks_the_terminal_and_outputs_that_overlap(
        string first,
        string second,
        string firstClaim,
        string secondClaim
    )
    {
        var plan = CreateRepo(first, second).Plan("one two");

        var claims = plan.Select(task => string.Join(", ", task.Claims.Select(claim => claim.Resource)));

        Assert.Equal([firstClaim, secondClaim], claims);
    }

    [Fact]
    public void The_outputs_of_a_task_outside_the_run_count_too()
    {
        var plan = CreateRepo("outputs: [dist/**]", "outputs: [dist/docs/**]").Plan("one");

        Assert.Single(Assert.Single(plan).OverlappingOutputs);
    }

    [Theory]
    [InlineData("persistent: true", "dependsOn: [one]", "app:two waits for app:one, which is persistent")]
    [InlineData("persistent: true, lock: db", "lock: db", "app:two shares a lock with app:one, which is persistent")]
    [InlineData(
        "persistent: true, interactive: true",
        "persistent: true, interactive: true",
        "app:one and app:two are both persistent and interactive"
    )]
    public void A_plan_in_which_a_task_would_wait_for_ever_is_an_error(string first, string second, string expected)
    {
        var error = Assert.Throws<UsageException>(() => CreateRepo(first, second).Plan("one two"));

        Assert.StartsWith(expected, error.Message);
    }

    [Fact]
    public void A_task_that_only_groups_others_may_depend_on_a_persistent_one()
    {
        var repo = new FakeRepo("app:").Configure(
            "tasks: { serve: { command: x, persistent: true }, dev: { dependsOn: [serve] } }"
        );

        Assert.Equal(["app:serve", "app:dev"], repo.Plan("dev").Select(task => task.Id.Text));
    }

    /// <summary>One project with the tasks <c>one</c> and <c>two</c>, which have these settings.</summary>
    private static FakeRepo CreateRepo(string first, string second) =>
        new FakeRepo("app:").Configure(
            $$"""
            tasks:
              one: { command: x, {{first}} }
              two: { command: x, {{second}} }
            """
        );
}
