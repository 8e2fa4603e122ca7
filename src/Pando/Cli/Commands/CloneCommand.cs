using System.CommandLine;
using System.Text.RegularExpressions;
using Pando.Cli.Flags;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Cli.Commands;

/// <summary><c>pando clone</c>: makes a partial, sparse clone that holds only what some projects need.</summary>
internal static partial class CloneCommand
{
    private static readonly Argument<string> Url = new("URL") { Description = "The repository." };
    private static readonly Argument<string?> Folder = new("DIR")
    {
        Description = "Where to put it. Default: the repository's name.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Depth = Flag.CreateSingle("--depth", "N", "Fetch only the last N commits.");
    private static readonly Option<string?> Branch = Flag.CreateSingle(
        "--branch -b",
        "NAME",
        "The branch or tag to check out."
    );
    private static readonly Option<string?> WorkspaceFolder = Flag.CreateSingle(
        "--workspace",
        "DIR",
        "The workspace's folder, where it is not the top of the repository."
    );

    public static CommandDefinition Define() =>
        new("clone", "Clone a repository, and fetch only the files that the selected projects need.", Run)
        {
            Arguments = [Url, Folder],
            Flags = [Depth, Branch, WorkspaceFolder, .. SelectionFlags.All, .. RunFlags.KeyFlags],
        };

    private static int Run(Session session)
    {
        var url = session.Flags.GetRequiredValue(Url);
        var name = session.Flags.GetValue(Folder) ?? RepositoryName().Match(url).Groups[1].Value;
        var folder = FlagValues.GetFullPath(name);
        var isSparse = !session.Criteria.IsEverything;

        var arguments = GetGitArguments(session.Flags, url, folder, isSparse);
        session.Notices.Progress($"cloning into {name}");
        RunGit(arguments, session.Notices);
        if (!isSparse)
        {
            session.Screen.WriteLine($"Cloned all of it into {name}. 'pando focus -p NAME' narrows it.");
            return 0;
        }

        try
        {
            var workspaceFolder = Path.Join(folder, session.Flags.GetValue(WorkspaceFolder));
            session.Folder = Disk.GetRealPath(Directory.CreateDirectory(workspaceFolder).FullName);
            FocusCommand.Narrow(session, extraProjects: []);
            return 0;
        }
        catch (UsageException error)
        {
            throw new UsageException(
                $"{error.Message}\nThe clone is in {name}, with no project yet. Run 'pando focus -p NAME' there."
            );
        }
    }

    private static string[] GetGitArguments(ParseResult flags, string url, string folder, bool isSparse)
    {
        List<string> options = ["--quiet", "--filter=blob:none"];
        if (isSparse)
            options.Add("--sparse");
        if (flags.GetNumber(Depth, minimum: 1) is { } depth)
            options.Add($"--depth={depth}");
        if (flags.GetValue(Branch) is { } branch)
            options.Add($"--branch={branch}");

        // git ignores a filter and a depth for a plain path, but not for a file URL.
        var source = Directory.Exists(url) ? new Uri(Path.GetFullPath(url)).AbsoluteUri : url;
        return ["clone", .. options, "--", source, folder];
    }

    /// <summary>git gets the keyboard, since it may ask for a password.</summary>
    private static void RunGit(string[] arguments, Notices notices)
    {
        var output = new MemoryStream();
        var git = GitRepository.CreateInteractiveCommand(Environment.CurrentDirectory, arguments);
        var exitCode = git.Run(bytes => output.Write(bytes), CancellationToken.None, StreamRouting.Keyboard);

        var text = TextFile.Decode(output.ToArray()).Trim();
        if (exitCode != 0)
            throw new UsageException($"git clone failed:\n{text}");
        if (text != "")
            notices.Warn($"git says: {string.Join('\n', text.Split('\n').Distinct())}");
    }

    /// <summary>The last part of a URL, without <c>.git</c>.</summary>
    [GeneratedRegex(@"([^/\\:]*?)(?:[/\\]?\.git)?[/\\]*\z")]
    private static partial Regex RepositoryName();
}
