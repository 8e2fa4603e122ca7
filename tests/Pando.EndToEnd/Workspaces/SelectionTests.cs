namespace Pando.EndToEnd.Workspaces;

/// <summary>The selection flags reach each command, and wrong usage is exit code 2.</summary>
public sealed class SelectionTests : IDisposable
{
    private readonly Repo _repo = new(Samples.Chain);

    [Theory]
    [InlineData("-p ./libs/lib/", "lib")]
    [InlineData("--partitions 3 --partition 1", "app tool")]
    public void A_selection_flag_reaches_the_filter(string flags, string expected) =>
        Assert.Equal(expected, string.Join(' ', _repo.List(flags.Split(' '))));

    [Theory]
    [InlineData("list -p cor", "no project 'cor'. Did you mean 'core'?")]
    [InlineData("list -e x*", "no project 'x*'")]
    [InlineData("list --kind java", "no kind 'java'")]
    [InlineData("list --path nowhere", "does not exist")]
    [InlineData("list --partitions 2", "WORKSPACE_RUN_PARTITION")]
    [InlineData("list --afected", "Did you mean '--affected'?")]
    [InlineData("run biuld", "Did you mean 'build'?")]
    [InlineData("run ap:build", "Did you mean 'app'?")]
    [InlineData("run", "This workspace has: build")]
    [InlineData("run build -j 0", "--parallelism cannot be '0'")]
    [InlineData("run build --env-var X", "NAME=value")]
    [InlineData("run build --export libs", "it is a folder")]
    public void Wrong_usage_is_exit_2_with_what_to_do(string line, string expected) =>
        _repo.Pando(line.Split(' ')).IsRefused(expected);

    [Fact]
    public void Only_a_path_that_starts_with_a_dot_depends_on_the_current_folder()
    {
        string From(string flags) =>
            string.Join(
                ' ',
                _repo.Exec("sh", "-c", $"cd libs/core && $PANDO list --json {flags}").Json["projects"]!
                    .AsArray()
                    .Select(project => project!["name"])
            );
        Assert.Equal("app core lib tool", From(""));
        Assert.Equal("app", From("--path apps"));
        Assert.Equal("core", From("--path ."));
        Assert.Equal("lib", From("--path ../lib"));
    }

    [Fact]
    public void Partitions_deal_out_only_the_projects_that_have_the_task()
    {
        _repo.Write(
            "extra.yaml",
            "projects: {core: {tasks: {t: 'true'}}, tool: {tasks: {t: 'true'}}}\n"
                + "tasks: {once: {scope: workspace, command: 'true'}}"
        );
        _repo.Env["WORKSPACE_RUN_PARTITION"] = "2";
        Assert.Equal(["tool:t"], _repo.Run("t", "once", "--config", "extra.yaml", "--partitions", "2").Ids);
        Assert.Equal(
            ["//:once", "core:t"],
            _repo.Run("t", "once", "--config", "extra.yaml", "--partitions", "2", "--partition", "1", "-j", "1").Ids
        );
    }

    [Fact]
    public void An_empty_selection_passes_and_says_so()
    {
        Assert.Contains("Nothing to run", _repo.Pando("run", "build", "--affected").Exits(0).Out);
        Assert.Empty(
            _repo.Pando("run", "build", "--affected", "--dry-run", "--json").Exits(0).Json["tasks"]!.AsArray()
        );
    }

    [Fact]
    public void Help_and_version_go_to_standard_output()
    {
        Assert.Contains("--affected", _repo.Pando("run", "--help").Exits(0).Out);
        Assert.Contains("graph", _repo.Pando().Exits(0).Out);
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", _repo.Pando("--version").Exits(0).Out);
    }

    public void Dispose() => _repo.Dispose();
}
