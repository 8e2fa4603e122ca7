using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Mix;

/// <summary>The Mix commands that take <c>driver.exs</c>: releases and coverage.</summary>
internal static class MixDriver
{
    /// <summary>It compiles in a folder of its own, since compile-time settings would otherwise stay behind in the modules.</summary>
    public static ToolAction Bundle(
        MixTasks own,
        MixTasks? umbrella,
        WorkspaceRoot root,
        string folder,
        ReleaseInfo? release
    )
    {
        // An umbrella defines the releases of its applications, and has their overlays.
        string[] Defined(MixTasks? at) =>
            [
                .. new[] { release?.Set, own.File.App }
                    .OfType<string>()
                    .Where(name => at?.File.Settings?["releases"]?[name] is not null)
                    .Take(1),
            ];
        var tasks = Defined(own).Length == 0 && Defined(umbrella).Length > 0 ? umbrella! : own;
        var named = Defined(tasks);
        return tasks.Mix(
            "release",
            [
                .. named,
                "--overwrite",
                "--path",
                folder,
                .. release is null ? [] : new[] { "--version", release.Version },
            ],
            (command, output) =>
            {
                using var scratch = new TemporaryFolder();
                var variables = command.Variables!.With(
                    ("MIX_BUILD_ROOT", Path.Join(scratch.Path, "_build")),
                    ("MIX_BUILD_PATH", null)
                );
                variables.TryAdd("MIX_ENV", "prod");
                return output.Run(
                    new(
                        release?.ConfigFile is { } config
                            ?
                            [
                                .. Start(scratch.Path),
                                "release",
                                root.Absolute(tasks.File.OnePath("config_path", "config/config.exs")),
                                config,
                                scratch.Path,
                                .. command.Argv.Skip(2),
                            ]
                            : command.Argv,
                        tasks == own ? command.Folder : root.Absolute(tasks.File.Folder),
                        variables
                    )
                );
            }
        );
    }

    public static CoverageSetup Measuring(MixTasks tasks, string folder) =>
        new(
            tasks.Mix("test", ["--cover"], (command, output) =>
                output.Run(command with { Argv = [.. Start(folder), "cover", folder, .. command.Argv.Skip(3)] })
            )
        );

    /// <summary>What <c>mix test --export-coverage</c> wrote, as LCOV.</summary>
    /// <exception cref="UsageException">It is something else.</exception>
    public static string ToLcov(string file)
    {
        using var scratch = new TemporaryFolder();
        return
            new Command([.. Start(scratch.Path), "lcov", file], Path.GetDirectoryName(file)!).Capture()
                is { ExitCode: 0 } answer
            ? answer.Text
            : throw new UsageException($"{file} is not cover data as Mix exports it.");
    }

    private static string[] Start(string folder)
    {
        File.WriteAllBytes(Path.Join(folder, "driver.exs"), new EmbeddedFiles(typeof(MixDriver)).Bytes("driver.exs"));
        return ["elixir", Path.Join(folder, "driver.exs")];
    }
}
