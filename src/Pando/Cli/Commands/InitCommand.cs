using System.CommandLine;
using System.Text;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Features.Init;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Cli.Commands;

/// <summary><c>pando init</c>: writes a first config file, or a CI pipeline.</summary>
internal static class InitCommand
{
    private static readonly Argument<string?> Folder = new("DIR")
    {
        Description = "A folder to start a new workspace in.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Format = Flag.CreateSingle(
        "--format",
        "yaml|json|jsonnet",
        "The config file's format. Default: yaml."
    );

    private static readonly Option<string?> Service = Flag.CreateSingle(
        "--ci",
        "github|gitlab|azure",
        "Write a CI pipeline, in place of a config."
    );

    public static CommandDefinition Define() =>
        new("init", "Write a commented config that fits the workspace, or start a new one. Never overwrites.", Run)
        {
            Arguments = [Folder],
            Flags = [Format, Service],
        };

    private static int Run(Session session)
    {
        var format = session.Flags.GetKeyword(Format) ?? "yaml";
        var newFolder = session.Flags.GetValue(Folder);
        if (newFolder is not null)
        {
            var created = Directory.CreateDirectory(FlagValues.GetFullPath(newFolder));
            session.Folder = Disk.GetRealPath(created.FullName);
        }

        var service = session.Flags.GetKeyword(Service);
        if (service is null)
            WriteConfig(session, format, isNewWorkspace: newFolder is not null);
        else
            WritePipeline(session, service);
        return 0;
    }

    private static void WriteConfig(Session session, string format, bool isNewWorkspace)
    {
        var folder = session.Folder;
        var existing = ConfigFiles
            .WorkspaceFileNames.Select(name => Path.Join(folder, name))
            .FirstOrDefault(Path.Exists);
        if (existing is not null)
        {
            throw new UsageException(
                $"{existing} exists already, and init never overwrites. 'pando describe workspace' shows what it says."
            );
        }

        if (isNewWorkspace)
            StartRepository(folder);

        var file = Path.Join(folder, $"pando.{format}");
        var text = StarterConfig.CreateText(session.Workspace, format);
        using (var stream = Disk.Create(file))
            stream.Write(Encoding.UTF8.GetBytes(text));

        var projects = Phrases.FormatCount(session.Workspace.Projects.Count, "project");
        session.Screen.WriteLine(
            $"Wrote {GetShownPath(file)}, for {projects}. 'pando describe workspace' shows how it is read."
        );
    }

    private static void StartRepository(string folder)
    {
        if (GitRepository.FindTop(folder) is null && GitRepository.IsInstalled)
            GitRepository.RunOrThrow(GitRepository.CreateCommand(folder, "init", "--quiet"));

        var ignoreFile = Path.Join(folder, ".gitignore");
        if (!Path.Exists(ignoreFile))
            File.WriteAllText(ignoreFile, "bin/\nobj/\ndist/\nnode_modules/\n");
    }

    private static void WritePipeline(Session session, string service)
    {
        var file = Path.GetFullPath(CiPipeline.GetFilePath(service), session.Checkout.RepositoryRoot.Folder);
        if (Path.Exists(file))
        {
            throw new UsageException(
                $"{file} exists already, and init never overwrites. Move it aside, and merge the two by hand."
            );
        }

        new OutputFileFlag(file).WriteText(CiPipeline.CreateText(session.Workspace, service));

        // The pipeline uses a pando config file of its own. One that exists already is kept.
        var config = Path.Join(session.Folder, CiPipeline.ConfigName);
        if (!Path.Exists(config))
            new OutputFileFlag(config).WriteText(CiPipeline.Config);

        session.Screen.WriteLine(
            $"Wrote {GetShownPath(file)}, which uses {CiPipeline.ConfigName}. "
                + "Its first lines name the variables to set."
        );
    }

    private static string GetShownPath(string file) => Path.GetRelativePath(Environment.CurrentDirectory, file);
}
