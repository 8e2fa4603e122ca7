using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Features.Init;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Cli.Commands;

internal static class InitCommand
{
    private static readonly Argument<string?> Folder = new("DIR")
    {
        Description = "A folder to start a new workspace in.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Option<string?> Format = Flag.One(
        "--format",
        "yaml|json|jsonnet",
        "The config file's format. Default: yaml."
    );

    private static readonly Option<string?> Service = Flag.One(
        "--ci",
        "github|gitlab|azure",
        "Write a CI pipeline, in place of a config."
    );

    public static Verb Define() =>
        new(
            new Command(
                "init",
                "Write a commented config that fits the workspace, or start a new one. Never overwrites."
            )
            {
                Folder,
            }.With(Format, Service),
            Run
        );

    private static int Run(Session session)
    {
        var format = session.Flags.Word(Format) ?? "yaml";
        var given = session.Flags.GetValue(Folder);
        if (given is not null)
        {
            session.Folder = Disk.RealPath(
                Directory.CreateDirectory(Path.GetFullPath(given == "" ? "." : given)).FullName
            );
        }
        if (session.Flags.Word(Service) is { } service)
            return WritePipeline(session, service);

        var folder = session.Folder;
        if (ConfigFiles.Names.FirstOrDefault(name => Path.Exists(Path.Join(folder, name))) is { } existing)
        {
            throw new UsageException(
                $"{Path.Join(folder, existing)} exists already, and init never overwrites. 'pando describe workspace' shows what it says."
            );
        }

        if (given is not null && GitRepository.FindTop(folder) is null && GitRepository.IsInstalled)
            GitRepository.Require(GitRepository.In(folder, "init", "--quiet"));
        if (given is not null && !Path.Exists(Path.Join(folder, ".gitignore")))
            File.WriteAllText(Path.Join(folder, ".gitignore"), "bin/\nobj/\ndist/\nnode_modules/\n");

        var file = Path.Join(folder, $"pando.{format}");
        var text = StarterConfig.Write(session.Workspace, format);
        using (var stream = Disk.Create(file))
            stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
        session.Screen.WriteLine(
            $"Wrote {Path.GetRelativePath(Environment.CurrentDirectory, file)}, for {Phrases.Count(session.Workspace.Projects.Count, "project")}. 'pando describe workspace' shows how it is read."
        );
        return 0;
    }

    private static int WritePipeline(Session session, string service)
    {
        var (file, config) = (
            Path.GetFullPath(CiPipeline.FileOf(service), session.Checkout.Top.Folder),
            Path.Join(session.Folder, CiPipeline.ConfigName)
        );
        if (Path.Exists(file))
        {
            throw new UsageException(
                $"{file} exists already, and init never overwrites. Move it aside, and merge the two by hand."
            );
        }

        new OutputFileFlag(file).WriteText(CiPipeline.Write(session.Workspace, service));
        if (!Path.Exists(config))
            new OutputFileFlag(config).WriteText(CiPipeline.Config);
        session.Screen.WriteLine(
            $"Wrote {Path.GetRelativePath(Environment.CurrentDirectory, file)}, which uses {CiPipeline.ConfigName}. Its first lines name the variables to set."
        );
        return 0;
    }
}
