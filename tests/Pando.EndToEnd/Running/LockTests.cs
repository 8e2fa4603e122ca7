namespace Pando.EndToEnd.Running;

/// <summary>The file locks that keep two runs apart.</summary>
public class LockTests
{
    [Theory]
    [InlineData("mkdir -p .pando/lock", "the lock of this checkout")]
    [InlineData("mkdir ../cache; touch ../cache/locks", "the lock 'database'")]
    [InlineData("mkdir -p ../cache/v1/lock", "the lock of the local cache")]
    public void A_lock_that_cannot_be_taken_is_a_warning_and_the_run_goes_on(string obstacle, string name)
    {
        using var repo = new Repo(Samples.Single("command: echo ran\ncache: true\nlock: database"));

        var ran = repo.Sh(obstacle).Run("t");

        Assert.Contains($"{name} cannot be taken", Assert.Single(ran.Outcome.Warnings));
        Assert.Equal("ran\n", ran.OutputOf("p:t"));
    }

    [Fact]
    public void A_lock_is_held_even_where_the_locking_of_DotNet_is_turned_off()
    {
        using var repo = new Repo(Samples.Single("command: flock -n ../.pando/lock true || echo held\ncache: true"));
        repo.Env["DOTNET_SYSTEM_IO_DISABLEFILELOCKING"] = "1";

        Assert.Equal("held\n", repo.Run("t").OutputOf("p:t"));
    }
}
