using System.Text.Json;
using Pando.Ecosystems.Common;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Creates the cargo commands of one package.</summary>
/// <param name="Toolchain">The Rust toolchain.</param>
/// <param name="Package">
/// The package's name. Each command passes it with <c>--package</c>. Without that, a command in the folder of a
/// workspace's root package would work on the workspace's default members.
/// </param>
/// <param name="Version">The package's version, which tells it from one of the same name in a registry.</param>
/// <param name="TargetClaim">
/// Keeps tasks that share a target folder from running at the same time. cargo locks that folder, so a second task
/// would only wait, and take the place of one that could run.
/// </param>
/// <param name="Lockfile">Its workspace's lockfile.</param>
internal sealed record CargoTasks(
    Toolchain Toolchain,
    string Package,
    string? Version,
    ResourceClaim TargetClaim,
    CargoLockfile Lockfile
)
{
    /// <summary>Starts a line such as <c>{"reason":"compiler-artifact","executable":"/target/app"}</c>.</summary>
    private const string ArtifactMessageStart = "{\"reason\":\"compiler-artifact\"";

    private string PackageSpec => Version is null ? Package : $"{Package}@{Version}";

    private string? LockedOption => Lockfile.IsTracked ? "--locked" : null;

    public List<TaskDefinition> DefineAll() =>
        [
            new TaskDefinition("build", CreateCompileAction("build")),
            new TaskDefinition("test", CreateCompileAction("test")),
            new TaskDefinition("format", CreateFormatAction()),
        ];

    /// <summary>Creates a command that compiles, and so needs the target folder.</summary>
    public ToolAction CreateCompileAction(string subcommand, params string[] options) =>
        CreateCompileAction(subcommand, options, getSteps: command => [command]);

    /// <summary><c>cargo fmt</c> takes a package's bare name, and needs no target folder.</summary>
    public ToolAction CreateFormatAction(params string[] options) =>
        new(Toolchain, () => ["cargo", "fmt", "--package", Package, .. options])
        {
            Preparation = Lockfile.GenerateIfMissing,
        };

    /// <summary>
    /// Creates a command that builds the binaries for release, and copies them to a folder. The other commands first
    /// write a missing lockfile, for the sake of their cache key. This one is never cached, so it need not.
    /// </summary>
    public ToolAction CreateBundleAction(WorkspacePath manifest, string folder, ReleaseInfo? release)
    {
        string[] options = ["--release", "--bins", "--message-format=json-render-diagnostics"];
        return new ToolAction(Toolchain, () => ["cargo", "build", "--package", PackageSpec, .. options])
        {
            Claims = [TargetClaim],
            LockedOption = LockedOption,
            Validate = () => RequireReleaseVersion(manifest, release),
            RunInProcess = (command, context) => BuildAndCopyBinaries(command, context, folder),
        };
    }

    /// <summary>
    /// Replaces the test action with <c>cargo llvm-cov</c>, if that is installed. Its report goes in the folder.
    /// </summary>
    public CoverageSetup SetUpCoverage(TaskAction test, string folder)
    {
        if (ProgramPath.Find("cargo-llvm-cov") is null)
            return new CoverageSetup(test) { MissingToolAdvice = "Install cargo-llvm-cov" };

        // By default the report leaves out the workspace's other packages, whose lines these tests may reach.
        var report = Path.Join(folder, "lcov.info");
        return new CoverageSetup(CreateCompileAction("llvm-cov", options: [], getSteps: CleanBeforeMeasuring))
        {
            Arguments = ["--no-default-ignore-filename-regex", "--lcov", "--output-path", report],
        };
    }

    /// <summary>
    /// Cleans first, since the report reads every test program in the target folder, even one built from older code.
    /// </summary>
    private static Command[] CleanBeforeMeasuring(Command command) =>
        [command with { Argv = ["cargo", "llvm-cov", "clean", "--workspace"] }, command];

    /// <summary>Only cargo's messages say where the binaries are, since a target or a profile moves them.</summary>
    private static int BuildAndCopyBinaries(Command command, ActionContext context, string folder)
    {
        var output = context.CaptureCommand(command with { Errors = context.Write });
        if (output.ExitCode != 0)
            return output.ExitCode;

        foreach (var line in output.Lines)
        {
            if (!line.StartsWith(ArtifactMessageStart, StringComparison.Ordinal))
                continue;

            using var message = JsonDocument.Parse(line);
            if (message.RootElement.Get("executable").Text is { } binary)
                File.Copy(binary, Path.Join(folder, Path.GetFileName(binary)));
        }

        return 0;
    }

    private void RequireReleaseVersion(WorkspacePath manifest, ReleaseInfo? release)
    {
        if (release is not null && release.Version != Version)
            throw new UsageException(release.DescribeVersionMismatch(manifest, Version));
    }

    private ToolAction CreateCompileAction(
        string subcommand,
        string[] options,
        Func<Command, IReadOnlyList<Command>> getSteps
    )
    {
        // "pando check" searches the log of these subcommands for cargo's "generated N warnings" line, which cargo
        // leaves out if it is set to be quiet.
        var needsWarningCount = subcommand is "check" or "clippy" or "doc";
        return new ToolAction(Toolchain, () => ["cargo", subcommand, "--package", PackageSpec, .. options])
        {
            Claims = [TargetClaim],
            GetVariables = _ => needsWarningCount ? [new("CARGO_TERM_QUIET", "false")] : [],
            LockedOption = LockedOption,
            Preparation = Lockfile.GenerateIfMissing,
            GetSteps = getSteps,
        };
    }
}
