using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>The commands of one package.</summary>
/// <param name="Toolchain">Rust.</param>
/// <param name="Package">The package's name. Without it, cargo would take a root package for its workspace's default members.</param>
/// <param name="Version">Tells it from a package of the same name that comes from a registry.</param>
/// <param name="Target">Its target folder. cargo locks it, so a second task would only take up a slot while it waits.</param>
/// <param name="Lockfile">Its workspace's.</param>
internal sealed record CargoTasks(
    Toolchain Toolchain,
    string Package,
    string? Version,
    ResourceClaim Target,
    CargoLockfile Lockfile
)
{
    private string PackageSpec => Version is null ? Package : $"{Package}@{Version}";

    public TaskDefinition[] All() =>
        [new("build", Compiling("build")), new("test", Compiling("test")), new("format", Plain("fmt"))];

    public ToolAction Compiling(string verb, params string[] options) =>
        Compiling(verb, options, steps: command => [command]);

    public ToolAction Bundle(WorkspacePath manifest, string folder, ReleaseInfo? release) =>
        new(Toolchain, () =>
            [
                "cargo",
                "build",
                "--package",
                PackageSpec,
                "--release",
                "--bins",
                "--message-format=json-render-diagnostics",
            ]
        )
        {
            Claims = [Target],
            Locked = Lockfile.IsTracked ? "--locked" : null,
            Guard = () =>
                _ =
                    release is not null && release.Version != Version
                        ? throw new UsageException(release.Differs(manifest, Version))
                        : 0,
            RunInProcess = (command, output) => CopyPrograms(command, output, folder),
        };

    /// <summary>By default the report leaves out the other members, whose lines these tests may reach.</summary>
    public CoverageSetup Measuring(TaskAction test, string folder) =>
        ProgramPath.Find("cargo-llvm-cov") is null
            ? new(test) { Lack = "Install cargo-llvm-cov" }
            : new(Compiling("llvm-cov", [], CleanAndMeasure))
            {
                Arguments =
                [
                    "--no-default-ignore-filename-regex",
                    "--lcov",
                    "--output-path",
                    Path.Join(folder, "lcov.info"),
                ],
            };

    public ToolAction Plain(string verb, params string[] options) =>
        new(Toolchain, () => ["cargo", verb, "--package", Package, .. options]) { Preparation = Lockfile.Settle };

    /// <summary>The report reads every test program in the folder, even one that an earlier version of the code left there.</summary>
    private static Command[] CleanAndMeasure(Command command) =>
        [command with { Argv = ["cargo", "llvm-cov", "clean", "--workspace"] }, command];

    /// <summary>Only cargo knows where it puts them, since a target or a profile moves them.</summary>
    private static int CopyPrograms(Command command, ActionContext output, string folder)
    {
        var printed = output.Capture(command with { Errors = output.Write });
        foreach (
            var line in printed.Lines.Where(line =>
                printed.ExitCode == 0 && line.StartsWith("{\"reason\":\"compiler-artifact\"", StringComparison.Ordinal)
            )
        )
        {
            using var message = System.Text.Json.JsonDocument.Parse(line);
            if (message.RootElement.Get("executable").Text is { } program)
                File.Copy(program, Path.Join(folder, Path.GetFileName(program)));
        }

        return printed.ExitCode;
    }

    private ToolAction Compiling(string verb, string[] options, Func<Command, IReadOnlyList<Command>> steps) =>
        new(Toolchain, () => ["cargo", verb, "--package", PackageSpec, .. options])
        {
            Claims = [Target],

            // A check reads the count of warnings, which a quiet cargo leaves out.
            Variables = _ => verb is "check" or "clippy" or "doc" ? [("CARGO_TERM_QUIET", "false")] : [],
            Locked = Lockfile.IsTracked ? "--locked" : null,
            Preparation = Lockfile.Settle,
            Steps = steps,
        };
}
