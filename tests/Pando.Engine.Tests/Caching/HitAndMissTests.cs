using Pando.Engine.Caching;
using Pando.Model.Tasks;

namespace Pando.Engine.Tests.Caching;

public sealed class HitAndMissTests : IDisposable
{
    private readonly CachedRepo _repo = new();

    public void Dispose() => _repo.Dispose();

    [Fact]
    public void A_hit_restores_the_outputs_and_the_log_without_running_the_task()
    {
        Assert.Equal(CacheStatus.Miss, _repo.Build());
        _repo.Delete("lib/dist/out.txt");

        Assert.Equal(CacheStatus.Local, _repo.Build());

        Assert.Equal("built from one", _repo.Read("lib/dist/out.txt"));
        Assert.Equal($"building in {_repo.Root}", _repo.LastLog);
        Assert.Equal(["lib:build"], _repo.Executor.Ids);
        Assert.Empty(_repo.Warnings);
    }

    [Fact]
    public void An_edit_misses_and_undoing_it_hits()
    {
        _repo.Build();

        _repo.Write("lib/a.txt", "second");
        Assert.Equal("file lib/a.txt changed", _repo.Why());
        Assert.Equal(CacheStatus.Miss, _repo.Build());

        _repo.Write("lib/a.txt", "one");
        Assert.Equal(CacheStatus.Local, _repo.Build());
        Assert.Equal("built from one", _repo.Read("lib/dist/out.txt"));
    }

    [Fact]
    public void A_stale_output_is_deleted_before_a_run_and_on_a_hit()
    {
        _repo.Write("lib/dist/stale.txt", "old");
        _repo.Build();
        Assert.Null(_repo.Read("lib/dist/stale.txt"));

        _repo.Write("lib/dist/stale.txt", "old");
        Assert.Equal(CacheStatus.Local, _repo.Build());
        Assert.Null(_repo.Read("lib/dist/stale.txt"));
    }

    [Fact]
    public void A_hit_never_overwrites_an_edit_to_a_file_that_was_there_before()
    {
        _repo.Write(".gitignore", "");
        _repo.Write("lib/dist/notes.txt", "mine");
        _repo.Build();

        _repo.Write("lib/dist/notes.txt", "mine, edited");

        Assert.Equal("its output lib/dist/notes.txt has edits that pando never recorded", _repo.Why());
        Assert.Equal(CacheStatus.Miss, _repo.Build());
        Assert.Equal("mine, edited", _repo.Read("lib/dist/notes.txt"));
    }

    [Fact]
    public void A_failure_is_not_stored()
    {
        _repo.OnBuild(() => _repo.Write("lib/dist/out.txt", "half"), exitCode: 1);
        _repo.Build();

        Assert.Equal("no run of it is stored", _repo.Why());
    }

    [Fact]
    public void A_forced_run_that_fails_withdraws_the_stored_pass()
    {
        _repo.Build();
        _repo.OnBuild(() => { }, exitCode: 1);

        _repo.Build(isForced: true);

        Assert.Equal(CacheStatus.Miss, _repo.Build());
    }

    [Fact]
    public void A_run_is_not_stored_if_an_input_changed_meanwhile()
    {
        _repo.OnBuild(() => _repo.Write("lib/a.txt", "edited during the run"));
        _repo.Build();
        _repo.Write("lib/a.txt", "one");

        Assert.Equal("no run of it is stored", _repo.Why());
        Assert.Equal(
            "lib:build was not cached, because lib/a.txt changed while it ran. "
                + "If a task writes that file, list it under its outputs, or have git ignore it.",
            Assert.Single(_repo.Warnings)
        );
    }

    [Fact]
    public void A_missing_blob_is_a_miss_and_the_run_stores_it_again()
    {
        _repo.Build();
        _repo.Delete("lib/dist/out.txt");
        Directory.Delete(Path.Join(_repo.CacheFolder, "v1", "blobs"), recursive: true);

        Assert.Equal(CacheStatus.Miss, _repo.Build());
        _repo.Delete("lib/dist/out.txt");
        Assert.Equal(CacheStatus.Local, _repo.Build());
    }

    [Fact]
    public void A_checkout_at_another_path_hits_and_sees_its_own_path_in_the_log()
    {
        _repo.Build();
        _repo.Move();

        Assert.Equal(CacheStatus.Local, _repo.Build());
        Assert.Equal($"building in {_repo.Root}", _repo.LastLog);
    }

    [Theory]
    [InlineData("true", false)]
    [InlineData("{portable: true}", true)]
    public void An_output_with_the_checkouts_path_hits_elsewhere_only_if_portable(string cache, bool hitsElsewhere)
    {
        _repo.Write("pando.yaml", $"tasks: {{build: {{outputs: [dist/**], cache: {cache}}}}}");
        _repo.OnBuild(() => _repo.Write("lib/dist/out.txt", $"source: {_repo.Root}/lib/a.txt"));
        _repo.Build();
        Assert.Equal(CacheStatus.Local, _repo.Build());

        _repo.Move();

        Assert.Equal(hitsElsewhere ? CacheStatus.Local : CacheStatus.Miss, _repo.Build());
    }

    [Fact]
    public void The_ignored_files_of_an_uncached_dependency_are_in_the_key()
    {
        _repo.Write(".gitignore", "dist/\n*.generated\n");
        _repo.Write(
            "pando.yaml",
            "tasks: {generate: {command: gen}, build: {outputs: [dist/**], dependsOn: [generate]}}"
        );
        var generatedText = "first";
        _repo.Executor.Behaviours["lib:generate"] = _ =>
        {
            _repo.Write("lib/api.generated", generatedText);
            return new(0);
        };

        _repo.Build();
        Assert.Equal(CacheStatus.Local, _repo.Build());

        generatedText = "the second";
        Assert.Equal(CacheStatus.Miss, _repo.Build());
    }

    [Fact]
    public void An_empty_local_store_is_filled_from_the_remote_cache()
    {
        var remote = new Uri(Directory.CreateDirectory(_repo.CacheFolder + "-remote").FullName).AbsoluteUri;
        _repo.Write(
            "pando.yaml",
            $$"""
            cache: {remote: '{{remote}}', mode: write}
            tasks:
              build: {outputs: [dist/**]}
            """
        );
        _repo.Build();
        _repo.Delete("lib/dist/out.txt");
        Directory.Delete(_repo.CacheFolder, recursive: true);

        Assert.Equal(CacheStatus.Remote, _repo.Build());
        Assert.Equal("built from one", _repo.Read("lib/dist/out.txt"));
        Assert.Equal(CacheStatus.Local, _repo.Build());
    }

    [Fact]
    public void In_skip_mode_a_task_runs_again_if_a_watched_file_changes_or_a_required_one_is_missing()
    {
        var rules = new UpToDateRules("definition")
        {
            Inputs = [new WatchedFiles(".", ["a.txt"], ByTimestamp: false)],
            RequiredFiles = ["dist/out.txt"],
        };
        var build = new TaskDefinition("build", new FakeAction(["build"], isBuiltIn: true)) { UpToDateRules = rules };
        _repo.Adjust = project => project with { GetTasks = () => [build] };
        _repo.Write("pando.yaml", "");

        Assert.Equal("no run of it is recorded", _repo.Why());
        Assert.Equal(CacheStatus.Miss, _repo.Build());
        _repo.Write("lib/unwatched.txt", "new");
        Assert.Equal(CacheStatus.Local, _repo.Build());

        _repo.Write("lib/a.txt", "second");
        Assert.Equal("file lib/a.txt changed", _repo.Why());
        _repo.Delete("lib/dist/out.txt");
        Assert.Equal("dist/out.txt is missing", _repo.Why());
    }
}
