using System.Text.RegularExpressions;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using static Pando.Model.Tasks.CheckNames;

namespace Pando.Ecosystems.Go;

/// <summary>The checks of one module.</summary>
internal static partial class GoChecks
{
    private const string NoPackages = "it has no packages";

    private static readonly string[] ModuleFiles = ["go.mod", "go.sum"];
    private static readonly Lazy<bool> HasVulnCheck = new(() => ProgramPath.Find("govulncheck") is not null);

    /// <param name="tasks">Its commands.</param>
    /// <param name="needsWork">Whether only its <c>go.work</c> says where one of its dependencies is.</param>
    /// <param name="sources">Its files, from its folder.</param>
    public static CheckDefinition[] Of(GoTasks tasks, bool needsWork, Func<IEnumerable<string>> sources) =>
        [
            new(Compiler) { Task = "build" },
            new CheckDefinition(UnusedDeps, "tidy")
            {
                Action = tasks.Tool(["go", "mod", "tidy", "-diff"], Tidy),
                Fix = tasks.Go("mod", "tidy"),
                Classifier = new() { SkipPattern = (Offline(), "the modules that it needs cannot be fetched") },
            }.SkippedUnless(!needsWork, "go mod tidy would not see the modules that go.work gives it"),
            new(Formatter, "gofmt")
            {
                Action = tasks.Tool(["gofmt", "-l", "."], (command, output) => Format(command, sources(), output)),
                Fix = tasks.Tool(["gofmt", "-w", "."], (command, output) => Format(command, sources(), output)),
            },
            new CheckDefinition(Linter, "vet")
            {
                Action = tasks.Go("vet", "./..."),
                NeedsCompiler = true,
            }.SkippedUnless(tasks.HasPackages.Value, NoPackages),
            new CheckDefinition(Tests) { Task = "test" }.SkippedUnless(tasks.HasPackages.Value, NoPackages),
            new CheckDefinition(Audit, "govulncheck")
            {
                Action = tasks.Tool(["govulncheck", "./..."]),
                NeedsCompiler = true,
                Classifier = LogClassifier.Unreachable(Offline()),
            }
                .SkippedUnless(HasVulnCheck.Value, "there is no govulncheck on PATH")
                .SkippedUnless(tasks.HasPackages.Value, NoPackages),
        ];

    [GeneratedRegex("""Get "https?://[^"]*": |module lookup disabled by GOPROXY=off|: 50[234] """)]
    private static partial Regex Offline();

    /// <summary>gofmt passes whatever it finds, and given a folder it would go into other modules, test data and vendored code.</summary>
    private static int Format(Command command, IEnumerable<string> sources, ActionContext output)
    {
        var files = sources.Where(file =>
            file.EndsWith(".go", StringComparison.Ordinal)
            && File.Exists(Path.Join(command.Folder, file))
            && !file.Split('/').Any(part => part is "testdata" or "vendor" or ['.' or '_', ..])
        );
        var exitCode = 0;
        foreach (var some in files.Chunk(100))
        {
            var printed = output.Capture(
                command with
                {
                    Argv = [.. command.Argv.Where(word => word != "."), "--", .. some],
                }
            );
            Array.ForEach(printed.Lines, line =>
                output.WriteLine(some.Contains(line) ? $"{line}:1: this file is not formatted" : line)
            );
            exitCode = Math.Max(exitCode, printed.ExitCode != 0 || printed.Lines.Length == 0 ? printed.ExitCode : 1);
        }

        return exitCode;
    }

    /// <summary><c>-diff</c> came with Go 1.23. Tidying a copy does the same with any version.</summary>
    private static int Tidy(Command command, ActionContext output)
    {
        static string[] LinesOf(string folder, string name) =>
            (TextFile.TryRead(Path.Join(folder, name)) ?? "").Split(
                '\n',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            );
        using var copy = new TemporaryFolder();
        foreach (var name in ModuleFiles.Where(name => File.Exists(Path.Join(command.Folder, name))))
            File.Copy(Path.Join(command.Folder, name), Path.Join(copy.Path, name));
        var variables = command.Variables!.With(("GOWORK", "off"));
        if (
            output.Run(
                new(
                    [
                        .. command.Argv.Select(word =>
                            word == "-diff" ? $"-modfile={Path.Join(copy.Path, ModuleFiles[0])}" : word
                        ),
                    ],
                    command.Folder,
                    variables
                )
            )
            is not 0
                and var exitCode
        )
        {
            return exitCode;
        }

        var changes = ModuleFiles
            .Select(name => (Name: name, Now: LinesOf(command.Folder, name), Tidy: LinesOf(copy.Path, name)))
            .SelectMany(file =>
                file.Now.Except(file.Tidy)
                    .Select(line => $"{file.Name}: - {line}")
                    .Concat(file.Tidy.Except(file.Now).Select(line => $"{file.Name}: + {line}"))
            )
            .ToList();
        return changes.Count == 0
            ? 0
            : output.Show(new(1, string.Join('\n', changes.Prepend("go mod tidy would change:")))).ExitCode;
    }
}
