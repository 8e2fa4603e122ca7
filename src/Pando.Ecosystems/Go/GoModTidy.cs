using Pando.Model.Actions;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>Does what <c>go mod tidy -diff</c> does, by tidying a copy. That option needs Go 1.23 or later.</summary>
internal static class GoModTidy
{
    private const string ModFile = "go.mod";

    private static readonly string[] ModuleFiles = [ModFile, "go.sum"];

    /// <summary>
    /// Logs what tidying would change, and returns the exit code. The command is <c>go mod tidy -diff</c>, as it is
    /// shown to the user. It runs with <c>-modfile</c> in place of <c>-diff</c>.
    /// </summary>
    public static int RunDiff(Command command, ActionContext context)
    {
        using var copy = TemporaryFolder.Create();
        foreach (var name in ModuleFiles)
        {
            var original = Path.Join(command.Folder, name);
            if (File.Exists(original))
                File.Copy(original, Path.Join(copy.Path, name));
        }

        var modFileOption = $"-modfile={Path.Join(copy.Path, ModFile)}";
        string[] argv = [.. command.Argv.Select(word => word == "-diff" ? modFileOption : word)];

        // go refuses -modfile while a go.work is in effect, so GOWORK turns that off.
        var exitCode = context.RunCommand(
            new Command(argv, command.Folder, command.Variables!.WithChanges(("GOWORK", "off")))
        );
        if (exitCode != 0)
            return exitCode;

        var changes = ModuleFiles.SelectMany(name => DescribeChanges(name, command.Folder, copy.Path)).ToList();
        if (changes.Count == 0)
            return 0;

        return context.Fail(string.Join('\n', changes.Prepend("go mod tidy would change:"))).ExitCode;
    }

    private static IEnumerable<string> DescribeChanges(string name, string moduleFolder, string tidiedFolder)
    {
        var current = ReadLines(Path.Join(moduleFolder, name));
        var tidied = ReadLines(Path.Join(tidiedFolder, name));

        var removed = current.Except(tidied).Select(line => $"{name}: - {line}");
        var added = tidied.Except(current).Select(line => $"{name}: + {line}");
        return removed.Concat(added);
    }

    private static string[] ReadLines(string file)
    {
        var text = TextFile.TryRead(file) ?? "";
        return text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
    }
}
