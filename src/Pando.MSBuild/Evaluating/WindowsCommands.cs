using System.Text.RegularExpressions;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// What <c>cmd.exe</c> and PowerShell read in the command of an <c>Exec</c> task, beyond what sh does.
/// </summary>
internal static partial class WindowsCommands
{
    private static readonly string[] ProgramExtensions = [".com", ".exe", ".bat", ".cmd"];

    public static IEnumerable<string> FindVariableNames(string text) =>
        Variable().Matches(text).Select(match => match.Groups["name"].Value);

    /// <summary>Drops the <c>@</c> that keeps a command from being echoed. That of an item list stays.</summary>
    public static string RemoveEchoMark(string word) => word is ['@', not '(', ..] ? word[1..] : word;

    /// <summary>The files that the word would start as a command, if it leaves their extension out.</summary>
    public static IEnumerable<string> GetProgramFiles(string word)
    {
        var isOption = word is ['/' or '-', ..];
        var hasExtension = ProgramExtensions.Contains(Path.GetExtension(word), StringComparer.OrdinalIgnoreCase);
        return isOption || hasExtension ? [] : ProgramExtensions.Select(extension => word + extension);
    }

    /// <summary>
    /// Matches <c>$Env:A</c>, <c>${env:A}</c>, <c>%A%</c> and <c>%A:old=new%</c>. A project file may escape each
    /// <c>%</c> as <c>%25</c>, and the <c>$</c> as <c>%24</c>.
    /// </summary>
    [GeneratedRegex(@"(?:\$|%24)\{?(?i:env):(?<name>\w+)|%(?:25)?(?<name>[A-Za-z_]\w*)(?=(?::[^%\r\n]*)?%)")]
    private static partial Regex Variable();
}
