using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Features.Focus;

/// <summary>
/// git's sparse checkout, by patterns. Its cone mode could not leave out a nested project or keep a single file,
/// and it deletes the ignored files of a folder that it leaves out.
/// </summary>
internal sealed class SparseCheckout(GitRepository git, WorkspaceRoot root)
{
    private readonly WorkspaceRoot _top = new(git.Top);

    /// <summary>Enough of every project to draw the graph.</summary>
    public static string[] Skeleton { get; } =
    [
        .. Wildcard.ExpandBraces(
            "{*.{*proj,props,targets,projitems,sln,slnx,slnf,libsonnet},{package,global,turbo,tsconfig*}.json,turbo.jsonc,pnpm-workspace.yaml,package-lock.json,pnpm-lock.yaml,yarn.lock,.npmrc,.yarnrc.yml,"
                + "mix.{exs,lock},Cargo.{toml,lock},{lib,main}.rs,go.{mod,sum,work},pyproject.toml,{uv,poetry}.lock,{pando,pando.project,project,workspace}.{yaml,yml,json,jsonnet},.gitignore}"
        ),
    ];

    /// <summary>The files that differ from the last commit, staged or not, and those that git does not track yet.</summary>
    public List<WorkspacePath> Uncommitted() =>
        GitRepository
            .Records(git.Require("status", "--porcelain", "-z", "--no-renames", "--untracked-files=all").Output.Span)
            .ConvertAll(record => root.Relative(Path.Join(git.Top, record[3..])));

    /// <summary>Gives the way back to the patterns as they are now.</summary>
    public Action Remember()
    {
        var (patterns, cone) = (
            git.SparsePatterns(),
            git.Ask("config", "--bool", "core.sparseCheckoutCone") == "true" ? git.Ask("sparse-checkout", "list") : null
        );
        return () =>
            Apply(
                patterns is null ? ["disable"] : ["set", cone is null ? "--no-cone" : "--cone", "--stdin"],
                cone ?? patterns ?? ""
            );
    }

    /// <exception cref="UsageException">git failed, as it does where it cannot fetch the files.</exception>
    public void Set(IEnumerable<string> patterns) =>
        Apply(["set", "--no-cone", "--stdin"], string.Join('\n', patterns));

    public void Disable() => Apply(["disable"], "");

    /// <summary>Whole folders where it can, so that files which later commits add to them arrive too. A later pattern goes before an earlier one.</summary>
    public List<string> Patterns(FocusSet footprint)
    {
        WorkspacePath FromTop(WorkspacePath path) => git.Top == root.Folder ? path : _top.Relative(root.Absolute(path));
        var (kept, others) = (
            footprint.Files.Select(FromTop).ToHashSet(),
            footprint.Others.Select(FromTop).ToHashSet()
        );
        var (hasKept, hasOthers) = (
            kept.SelectMany(file => file.AndAbove()).ToHashSet(),
            others.SelectMany(file => file.AndAbove()).ToHashSet()
        );
        var children = hasKept.Union(hasOthers).Where(path => !path.IsRoot).Order().ToLookup(path => path.Parent);

        var patterns = new List<string>();
        var pending = new Stack<(WorkspacePath Path, bool IsIn)>([(WorkspacePath.Root, false)]);
        while (pending.TryPop(out var next))
        {
            var (path, here) = (
                next.Path,
                git.Top == root.Folder ? next.Path : root.Relative(_top.Absolute(next.Path))
            );
            var written = path.IsRoot ? "" : "/" + Escape(path.Value);
            var (isMixed, isOwned) = (hasKept.Contains(path) && hasOthers.Contains(path), footprint.IsOwned(here));
            var isIn = isMixed ? isOwned : hasKept.Contains(path);
            if (isIn != next.IsIn)
                patterns.Add($"{(isIn ? "" : "!")}{(path.IsRoot ? "/*" : written)}");

            var keepsFiles = isMixed && !isIn && footprint.KeepsFilesOf(here);
            if (keepsFiles)
                patterns.AddRange([$"{written}/*", $"!{written}/*/"]);
            foreach (var child in isMixed ? children[path].Reverse() : [])
                pending.Push((child, isIn || (keepsFiles && !children.Contains(child))));
        }

        return
        [
            .. patterns,
            .. footprint
                .Globs.Select(glob =>
                    (
                        Start: FromTop(glob.Start),
                        Below: glob.IsLiteral ? "" : "/" + glob.ToString()[glob.Start.Value.Length..].TrimStart('/')
                    )
                )
                .Where(glob => !glob.Start.IsOutside && !(glob.Start.IsRoot && glob.Below == ""))
                .Select(glob => $"{(glob.Start.IsRoot ? "" : "/")}{Escape(glob.Start.Value)}{glob.Below}"),
        ];
    }

    private static string Escape(string path) =>
        string.Concat(
            path.Select(letter =>
                letter is '\n' or '\r' ? "?"
                : letter is '*' or '?' or '[' or '\\' or ' ' ? $"\\{letter}"
                : $"{letter}"
            )
        );

    /// <summary>git may have to fetch, and to ask for a password first.</summary>
    private void Apply(string[] arguments, string input)
    {
        var said = new MemoryStream();
        var command = GitRepository.Prompting(git.Top, ["sparse-checkout", .. arguments]) with
        {
            Input = Encoding.UTF8.GetBytes(input.TrimEnd('\n') + "\n"),
        };
        if (command.Run(bytes => said.Write(bytes), CancellationToken.None, StreamRouting.Keyboard) != 0)
        {
            throw new UsageException(
                $"git sparse-checkout failed in {git.Top}. It takes git 2.35 or later.\n{Encoding.UTF8.GetString(said.ToArray()).Trim()}"
            );
        }
    }
}
