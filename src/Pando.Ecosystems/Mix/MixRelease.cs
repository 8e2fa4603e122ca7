using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>
/// Creates the <c>mix release</c> command for a project's <c>bundle</c> task, which fills a folder with what the
/// project ships.
/// </summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="own">The project's commands.</param>
/// <param name="umbrella">Its umbrella's commands, if it is in one.</param>
/// <param name="release">Null outside <c>pando release</c>.</param>
internal sealed class MixRelease(WorkspaceRoot root, MixTasks own, MixTasks? umbrella, ReleaseInfo? release)
{
    /// <summary>Creates the command. It runs in the umbrella if only the umbrella defines the release.</summary>
    /// <param name="folder">The full path of the folder to fill.</param>
    public ToolAction CreateAction(string folder)
    {
        var owner = FindOwner();

        var options = new List<string>();
        if (FindReleaseName(owner) is { } name)
            options.Add(name);
        options.AddRange(["--overwrite", "--path", folder]);
        if (release is not null)
            options.AddRange(["--version", release.Version]);

        return owner.CreateAction("release", [.. options], (command, context) => Run(owner, command, context));
    }

    /// <summary>
    /// Chooses where <c>mix release</c> runs: in the umbrella if only its manifest defines the release, or else in the
    /// project. The files that a release adds, its overlays, are in the project that defines it.
    /// </summary>
    private MixTasks FindOwner()
    {
        if (FindReleaseName(own) is null && umbrella is not null && FindReleaseName(umbrella) is not null)
            return umbrella;

        return own;
    }

    /// <summary>
    /// The entry under a manifest's <c>releases</c> that is named after the set of projects being released, or else
    /// after the application. Null if there is neither.
    /// </summary>
    private string? FindReleaseName(MixTasks tasks)
    {
        string?[] candidates = [release?.SetName, own.File.App];
        return Array.Find(candidates, name =>
            name is not null && tasks.File.DevSettings?["releases"]?[name] is not null
        );
    }

    private int Run(MixTasks owner, Command command, ActionContext context)
    {
        // The release compiles in a temporary folder. Modules in the usual one would keep its compile-time settings.
        using var temporary = TemporaryFolder.Create();
        var variables = command.Variables!.WithChanges(
            ("MIX_BUILD_ROOT", Path.Join(temporary.Path, "_build")),
            ("MIX_BUILD_PATH", null)
        );
        variables.TryAdd("MIX_ENV", "prod");

        var argv = command.Argv;
        if (release?.ConfigFile is { } releaseConfig)
        {
            // The release has a config file to lay over the project's own, which only pando's driver script can do. The
            // script takes the place of the first two words, "mix release".
            var driver = MixDriver.WriteScript(temporary.Path);
            var ownConfig = root.ToAbsolute(owner.File.GetPath("config_path", "config/config.exs"));
            argv = [.. driver, "release", ownConfig, releaseConfig, temporary.Path, .. command.Argv.Skip(2)];
        }

        var folder = owner == own ? command.Folder : root.ToAbsolute(owner.File.Folder);
        return context.RunCommand(new Command(argv, folder, variables));
    }
}
