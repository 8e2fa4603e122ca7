namespace Pando.EndToEnd.Cli;

/// <summary>Tab completion from a workspace and in real shells, and what <c>pando</c> alone prints.</summary>
public sealed class CompletionTests : IDisposable
{
    private readonly Repo _repo = new Repo(Samples.Chain).Install("pando", "exec $PANDO \"$@\"");

    [Theory]
    [InlineData("pando run ", "build")]
    [InlineData("pando run lib:", "lib:build")]
    [InlineData("pando run build -p app,", "app,app app,core app,lib app,tool")]
    [InlineData("pando list --tag=s", "--tag=scope:api --tag=shared")]
    [InlineData("pando why t", "tool")]
    public void A_line_has_its_choices(string line, string choices) =>
        Assert.Equal(choices, string.Join(' ', _repo.Pando("completions", "bash", $"--line={line}").Exits(0).Lines));

    [Theory]
    [InlineData("bash --norc", "eval \"$(pando completions bash)\"")]
    [InlineData("zsh -f", "autoload compinit; compinit -D -u; eval \"$(pando completions zsh)\"")]
    [InlineData("fish --no-config", "pando completions fish | source")]
    public void Tab_completes_in_a_real_shell(string shell, string setUp)
    {
        string Tmux(params string[] arguments) =>
            _repo.Exec("tmux", ["-S", _repo.PathOf("../tmux"), .. arguments]).Exits(0).Out;
        _repo.Env["HOME"] = _repo.Sandbox;
        Tmux("new-session", "-d", "-x", "200", "env", $"PATH={_repo.Env["PATH"]}", "sh", "-c", $"exec {shell}");
        try
        {
            Tmux("send-keys", $"{setUp}; touch ../ready", "Enter");
            Waiting.Until(() => _repo.Has("../ready"));
            Tmux("send-keys", "pando ru", "n bu", "Tab", "--tag scope:a", "Tab", "-p to", "Tab");
            Waiting.Until(() => Tmux("capture-pane", "-p").Contains("pando run build --tag scope:api -p tool"));
        }
        finally
        {
            // The shell writes its history as it ends.
            var shellId = Tmux("display-message", "-p", "#{pane_pid}").Trim();
            Tmux("kill-server");
            Waiting.Until(() => _repo.Exec("ps", "-o", "state=", "-p", shellId).Out.Trim() is "" or "Z");
        }
    }

    [Fact]
    public void PowerShell_completes_too()
    {
        _repo.Env["POWERSHELL_TELEMETRY_OPTOUT"] = "1";
        const string Script =
            "pando completions pwsh | Out-String | Invoke-Expression; "
            + "(TabExpansion2 'pando run build -p ' 19).CompletionMatches.CompletionText";
        Assert.Equal(
            ["app", "core", "lib", "tool"],
            _repo
                .Exec(Path.Join(Repository.Root, "artifacts/tools/pwsh"), "-NoProfile", "-Command", Script)
                .Exits(0)
                .Lines
        );
    }

    [Fact]
    public void Pando_alone_says_what_it_found_and_three_things_to_try()
    {
        var shown = _repo.Touch("libs/lib/src/a").Pando().Exits(0);
        Assert.All(["4 custom", "2 projects affected"], text => Assert.Contains(text, shown.Out));
        Assert.Equal(
            ["pando run build --affected", "pando status", "pando graph --open"],
            shown
                .Lines.Where(line => line.StartsWith("  pando ", StringComparison.Ordinal))
                .Select(line => line.Split("  ")[1])
        );
    }

    public void Dispose() => _repo.Dispose();
}
