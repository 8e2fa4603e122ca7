namespace Pando.EndToEnd.Changes;

/// <summary>Each test starts detached and with no branch, after one commit to tool and then one to app.</summary>
public sealed class BaseRefTests : IDisposable
{
    private readonly Repo _repo = new(Samples.Chain);

    public BaseRefTests()
    {
        _repo.Touch("tools/tool/src/a").Commit();
        _repo.Touch("apps/app/src/a").Commit();
        _repo.Sh("git checkout -q --detach && git branch -qD main");
    }

    [Theory]
    [InlineData("remotes/origin/main", null)]
    [InlineData("remotes/origin/master", null)]
    [InlineData("remotes/company/main", null)]
    [InlineData("remotes/company/HEAD", "remotes/company/main")]
    [InlineData("remotes/origin/main", "remotes/origin/master")]
    [InlineData("remotes/origin/master", "remotes/fork/main")]
    [InlineData("remotes/upstream/main", "remotes/fork/main")]
    [InlineData("remotes/origin/main", "tags/main")]
    [InlineData("heads/main", "remotes/origin/main")]
    public void The_main_branch_is_found_wherever_the_checkout_has_it(string chosen, string? passedOver)
    {
        Point(chosen, "HEAD~1");
        if (passedOver is not null)
            Point(passedOver, "HEAD");

        Assert.Equal(["app"], _repo.Affected());
        _repo.Env["CI"] = "true";
        Assert.Equal(["app"], _repo.Affected());
    }

    [Fact]
    public void A_named_branch_is_found_on_a_remote()
    {
        Point("remotes/origin/develop", "HEAD~1");
        Assert.Equal(["app"], _repo.Affected("--base", "develop"));

        _repo.Write("../base.yaml", "base: develop");
        Assert.Contains("origin/develop (", _repo.Pando("status", "--config", "../base.yaml").Exits(0).Err);
    }

    [Theory]
    [InlineData("GITHUB_BASE_REF", "release/1")]
    [InlineData("SYSTEM_PULLREQUEST_TARGETBRANCH", "refs/heads/release/1")]
    [InlineData("GITHUB_REF", "refs/heads/gh-readonly-queue/release/1/pr-7-0123abc")]
    [InlineData("BUILD_SOURCEBRANCH", "refs/heads/gh-readonly-queue/release/1/pr-7-0123abc")]
    public void The_target_is_found_on_a_remote_of_any_name(string variable, string value)
    {
        Point("remotes/company/main", "HEAD~2");
        Point("remotes/company/release/1", "HEAD~1");
        _repo.Env[variable] = value;
        Assert.Equal(["app"], _repo.Affected());
    }

    [Fact]
    public void A_merge_queue_counts_the_entries_ahead_if_its_branch_is_there()
    {
        var ahead = _repo.Git("rev-parse", "HEAD~1");
        SetEvent($$$"""{"merge_group": {"base_ref": "refs/heads/release", "base_sha": "{{{ahead}}}"}}""");
        Assert.Equal(["app"], _repo.Affected());

        Point("remotes/origin/release", "HEAD~2");
        Assert.Equal(["app", "tool"], _repo.Affected());
    }

    [Theory]
    [InlineData("CI_MERGE_REQUEST_TARGET_BRANCH_SHA")]
    [InlineData("CI_MERGE_REQUEST_DIFF_BASE_SHA")]
    public void A_merge_train_needs_no_fetch_of_its_target(string variable)
    {
        _repo.Env["CI_MERGE_REQUEST_TARGET_BRANCH_NAME"] = "main";
        _repo.Env[variable] = _repo.Git("rev-parse", "HEAD~1");
        Assert.Equal(["app"], _repo.Affected());
    }

    [Theory]
    [InlineData("""{"ref": "refs/heads/main"}""")]
    [InlineData("not JSON")]
    public void Any_other_event_leaves_the_default_base(string payload)
    {
        Point("remotes/origin/main", "HEAD~1");
        SetEvent(payload);
        Assert.Equal(["app"], _repo.Affected());
    }

    [Fact]
    public void A_missing_target_is_refused_with_a_command_that_works()
    {
        const string Fetch = "git fetch company release:refs/remotes/origin/release";
        _repo.Sh("git branch release HEAD~1 && git clone -q --bare . ../company && git branch -qD release");
        _repo.Git("remote", "add", "company", "../company");
        SetEvent("""{"merge_group": {"base_ref": "refs/heads/release", "base_sha": "0123456789"}}""");

        _repo.Pando("list", "--affected").IsRefused(Fetch);
        Assert.Equal(["app"], _repo.Sh(Fetch).Affected());
    }

    public void Dispose() => _repo.Dispose();

    private void Point(string reference, string revision) => _repo.Git("update-ref", $"refs/{reference}", revision);

    private void SetEvent(string payload)
    {
        _repo.Write("../event.json", payload);
        _repo.Env["GITHUB_EVENT_PATH"] = _repo.PathOf("../event.json");
    }
}
