using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Features.Focus;

/// <summary>
/// Sets, disables and restores git's sparse checkout, and lists the uncommitted files that must survive it.
/// </summary>
/// <remarks>
/// It uses patterns, and not cone mode. Cone mode cannot leave out a nested project or keep a single file, and it
/// deletes the ignored files of a folder that it leaves out.
/// </remarks>
internal sealed class SparseCheckout(GitRepository git, WorkspaceRoot root)
{
    /// <summary>A record of <c>git status --porcelain</c> has two status letters and a space before the path.</summary>
    private const int StatusPrefixLength = 3;

    /// <summary>The files of every project that are enough to work out the project graph.</summary>
    public static string[] ManifestPatterns { get; } =
    [
        .. Wildcard.ExpandBraces(
            "{*.{*proj,props,targets,projitems,sln,slnx,slnf,libsonnet},"
                + "{package,global,turbo,tsconfig*}.json,turbo.jsonc,"
                + "pnpm-workspace.yaml,package-lock.json,pnpm-lock.yaml,yarn.lock,.npmrc,.yarnrc.yml,"
                + "mix.{exs,lock},Cargo.{toml,lock},{lib,main}.rs,go.{mod,sum,work},pyproject.toml,{uv,poetry}.lock,"
                + "{pando,pando.project,project,workspace}.{yaml,yml,json,jsonnet},.gitignore}"
        ),
    ];

    /// <summary>The files that differ from the last commit, staged or not, and those that git does not track.</summary>
    public List<WorkspacePath> ListUncommittedFiles()
    {
        var status = git.RunOrThrow("status", "--porcelain", "-z", "--no-renames", "--untracked-files=all");
        var records = GitRepository.SplitRecords(status.Output.Span);
        return records.ConvertAll(record => root.ToRelative(Path.Join(git.Top, record[StatusPrefixLength..])));
    }

    /// <summary>
    /// Returns an action that restores the present state: the same patterns and mode, or a full checkout.
    /// </summary>
    public Action CreateRestorePoint()
    {
        var patterns = git.ReadSparsePatterns();
        var isConeMode = git.TryQuery("config", "--bool", "core.sparseCheckoutCone") == "true";
        var coneFolders = isConeMode ? git.TryQuery("sparse-checkout", "list") : null;

        var mode = coneFolders is null ? "--no-cone" : "--cone";
        string[] arguments = patterns is null ? ["disable"] : ["set", mode, "--stdin"];
        return () => RunGit(arguments, input: coneFolders ?? patterns ?? "");
    }

    /// <exception cref="UsageException">git failed, as it does if it cannot fetch the files.</exception>
    public void Set(IEnumerable<string> patterns) =>
        RunGit(["set", "--no-cone", "--stdin"], input: string.Join('\n', patterns));

    public void Disable() => RunGit(["disable"], input: "");

    /// <summary>git may read from the terminal, because it may have to fetch files and ask for a password.</summary>
    private void RunGit(string[] arguments, string input)
    {
        var command = GitRepository.CreateInteractiveCommand(git.Top, ["sparse-checkout", .. arguments]) with
        {
            Input = Encoding.UTF8.GetBytes(input.TrimEnd('\n') + "\n"),
        };

        var output = new MemoryStream();
        var exitCode = command.Run(bytes => output.Write(bytes), CancellationToken.None, StreamRouting.Keyboard);
        if (exitCode == 0)
            return;

        var details = Encoding.UTF8.GetString(output.ToArray()).Trim();
        throw new UsageException($"git sparse-checkout failed in {git.Top}. It takes git 2.35 or later.\n{details}");
    }
}
