using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Go;

/// <summary>
/// Runs <c>gofmt</c> as a check. Left to itself it exits with zero whatever it finds, and given a folder it goes into
/// other modules, test data and vendored code.
/// </summary>
internal static class Gofmt
{
    private const int FilesPerCommand = 100;

    /// <summary>Runs the command with the module's files in place of its <c>.</c>, and returns the exit code.</summary>
    /// <param name="command">The command, as it is shown to the user.</param>
    /// <param name="sources">The module's files, relative to the command's folder.</param>
    /// <param name="context">Runs the commands, and takes the log.</param>
    public static int Run(Command command, IEnumerable<string> sources, ActionContext context)
    {
        var files = sources.Where(file => IsOwnGoFile(file) && File.Exists(Path.Join(command.Folder, file)));

        var exitCode = 0;
        foreach (var batch in files.Chunk(FilesPerCommand))
            exitCode = Math.Max(exitCode, RunBatch(command, batch, context));

        return exitCode;
    }

    private static bool IsOwnGoFile(string file)
    {
        static bool IsIgnoredByGo(string name) => name is "testdata" or "vendor" or ['.' or '_', ..];

        return file.EndsWith(".go", StringComparison.Ordinal) && !file.Split('/').Any(IsIgnoredByGo);
    }

    private static int RunBatch(Command command, string[] files, ActionContext context)
    {
        string[] argv = [.. command.Argv.Where(word => word != "."), "--", .. files];
        var output = context.CaptureCommand(command with { Argv = argv });

        // With -l, gofmt prints the name of each file that it would change.
        var lines = output.Lines;
        foreach (var line in lines)
            context.WriteLine(files.Contains(line) ? $"{line}:1: this file is not formatted" : line);

        if (output.ExitCode != 0)
            return output.ExitCode;

        return lines.Length == 0 ? 0 : 1;
    }
}
