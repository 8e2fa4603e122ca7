using System.CommandLine;
using Pando.Config;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Reporting;
using Pando.Workspaces;

namespace Pando.Cli;

internal static class InitCommand
{
    private static readonly Argument<string?> Folder = new("DIR") { Description = "A folder to start a new workspace in.", Arity = ArgumentArity.ZeroOrOne };
    private static readonly Option<string?> Format = Flag.One("--format", "yaml|json|jsonnet", "The config file's format. Default: yaml.");

    public static Verb Define() => new(new Command("init", "Write a commented config that fits the workspace, or start a new one. Never overwrites.") { Folder }.With(Format), Run);

    private static int Run(Session session)
    {
        var format = session.Flags.Word(Format) ?? "yaml";
        var given = session.Flags.GetValue(Folder);
        if (given is not null)
            session.Folder = Disk.RealPath(Directory.CreateDirectory(Path.GetFullPath(given == "" ? "." : given)).FullName);
        var folder = session.Folder;
        if (ConfigFiles.Names.FirstOrDefault(name => Path.Exists(Path.Join(folder, name))) is { } existing)
            throw new UsageException($"{Path.Join(folder, existing)} exists already, and init never overwrites. 'pando describe workspace' shows what it says.");

        if (given is not null && GitRepository.FindTop(folder) is null && GitRepository.IsInstalled)
            GitRepository.Require(GitRepository.In(folder, "init", "--quiet"));
        if (given is not null && !Path.Exists(Path.Join(folder, ".gitignore")))
            File.WriteAllText(Path.Join(folder, ".gitignore"), "bin/\nobj/\ndist/\nnode_modules/\n");

        var file = Path.Join(folder, $"pando.{format}");
        var text = StarterConfig.Write(session.Workspace, format);
        using (var stream = Disk.Create(file))
            stream.Write(System.Text.Encoding.UTF8.GetBytes(text));
        session.Screen.WriteLine($"Wrote {Path.GetRelativePath(Environment.CurrentDirectory, file)}, for {Words.Count(session.Workspace.Projects.Count, "project")}. 'pando describe workspace' shows how it is read.");
        return 0;
    }
}
