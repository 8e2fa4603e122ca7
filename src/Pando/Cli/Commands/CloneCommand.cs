using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Cli.Commands;

internal static class CloneCommand
{
    private static readonly Argument<string> Url = new("URL") { Description = "The repository." };
    private static readonly Argument<string?> Folder = new("DIR")
    {
        Description = "Where to put it. Default: the repository's name.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Depth = Flag.One("--depth", "N", "Fetch only the last N commits.");
    private static readonly Option<string?> Branch = Flag.One("--branch -b", "NAME", "The branch or tag to check out.");
    private static readonly Option<string?> Inside = Flag.One(
        "--workspace",
        "DIR",
        "The workspace's folder, where it is not the top of the repository."
    );

    public static Verb Define() =>
        new(
            new System.CommandLine.Command(
                "clone",
                "Clone a repository, and fetch only the files that the selected projects need."
            )
            {
                Url,
                Folder,
            }.With([Depth, Branch, Inside, .. SelectionFlags.All, .. RunFlags.Keyed]),
            Run
        );

    private static int Run(Session session)
    {
        var (flags, url) = (session.Flags, session.Flags.GetRequiredValue(Url));
        var name = flags.GetValue(Folder)
            ?? System.Text.RegularExpressions.Regex.Match(url, @"([^/\\:]*?)(?:[/\\]?\.git)?[/\\]*\z").Groups[1].Value;
        var folder = Path.GetFullPath(name == "" ? "." : name);
        var narrows = !session.Criteria.IsEverything;

        // git ignores a filter and a depth for a plain path.
        string[] arguments =
        [
            "clone",
            "--quiet",
            "--filter=blob:none",
            .. narrows ? ["--sparse"] : Array.Empty<string>(),
            .. flags.Number(Depth, least: 1) is { } depth ? [$"--depth={depth}"] : Array.Empty<string>(),
            .. flags.GetValue(Branch) is { } branch ? [$"--branch={branch}"] : Array.Empty<string>(),
            "--",
            Directory.Exists(url) ? new Uri(Path.GetFullPath(url)).AbsoluteUri : url,
            folder,
        ];
        var said = new MemoryStream();
        session.Notices.Progress($"cloning into {name}");
        var exitCode = GitRepository
            .Prompting(Environment.CurrentDirectory, arguments)
            .Run(bytes => said.Write(bytes), CancellationToken.None, StreamRouting.Keyboard);
        var remarks = TextFile.Decode(said.ToArray()).Trim();
        if (exitCode != 0)
            throw new UsageException($"git clone failed:\n{remarks}");
        if (remarks != "")
            session.Notices.Warn($"git says: {string.Join('\n', remarks.Split('\n').Distinct())}");

        if (!narrows)
        {
            session.Screen.WriteLine($"Cloned all of it into {name}. 'pando focus -p NAME' narrows it.");
            return 0;
        }

        try
        {
            session.Folder = Disk.RealPath(
                Directory.CreateDirectory(Path.Join(folder, flags.GetValue(Inside))).FullName
            );
            FocusCommand.Narrow(session, []);
            return 0;
        }
        catch (UsageException error)
        {
            throw new UsageException(
                $"{error.Message}\nThe clone is in {name}, with no project yet. Run 'pando focus -p NAME' there."
            );
        }
    }
}
