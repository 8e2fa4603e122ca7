using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the files that a command starts on Windows without spelling out their paths. There <c>..\tools\gen</c> may
/// mean <c>..\tools\gen.cmd</c>, and <c>cmd.exe</c> looks for a bare name such as <c>gradlew</c> in the working
/// directory before it looks on PATH.
/// </summary>
internal static class ProgramFiles
{
    /// <summary>The paths that the command's programs may have. There are none on other systems.</summary>
    public static IEnumerable<string> FindCandidates(IReadOnlyList<string> command) =>
        OperatingSystem.IsWindows()
            ? StartedPrograms
                .FindInCommand(command)
                .Where(MayBeOwnFile)
                .Select(CmdCommands.TranslateVariables)
                .SelectMany(ListSpellings)
            : [];

    /// <summary>Whether the word leads into <c>node_modules</c>, whose programs enter the key as tools.</summary>
    public static bool IsInstalled(string program) =>
        program.Split('/', Path.DirectorySeparatorChar).Contains(ProgramPackages.NodeModules);

    private static bool MayBeOwnFile(string program) =>
        program != "" && !CmdSyntax.IsBuiltIn(program) && !IsInstalled(program) && !program.AsSpan().ContainsAny("*?");

    private static IEnumerable<string> ListSpellings(string program)
    {
        var hasExtension = BatchShim.IsBatchFile(program) || ProgramPath.IsWindowsExecutable(program);
        return hasExtension ? [program] : ProgramPath.Extensions.Select(extension => program + extension);
    }
}
