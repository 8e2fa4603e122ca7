using System.CommandLine;
using Pando.Cli.Completions;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

/// <summary>
/// <c>pando completions</c>: prints a shell's completion script. On each Tab, that script runs this command again with
/// the hidden flag <c>--line</c> and the text typed so far, and offers the choices that it prints.
/// </summary>
internal static class CompletionsCommand
{
    private static readonly Argument<string> Shell = new("SHELL") { Description = "bash, zsh, fish or pwsh." };
    private static readonly Option<string?> Line = new("--line") { Hidden = true };

    private static readonly string[] Shells = ["bash", "zsh", "fish", "pwsh"];

    public static CommandDefinition Define() =>
        new("completions", "Print a script that completes commands, flags, projects, tasks and tags.", Run)
        {
            Arguments = [Shell],
            Flags = [Line],
        };

    private static int Run(Session session)
    {
        var given = session.Flags.GetRequiredValue(Shell);
        var shell = given.ToLowerInvariant().Replace("powershell", "pwsh");
        if (!Shells.Contains(shell))
            throw new UsageException($"there are completions for {string.Join(", ", Shells)}, and none for '{given}'.");

        var line = session.Flags.GetValue(Line);
        if (line is null)
        {
            session.Screen.WriteLines([ReadScript(shell)]);
            return 0;
        }

        // A choice with a control character is dropped, since the shell would send it to the terminal.
        var choices = new Completion(line).GetChoices();
        session.Screen.WriteLines(choices.Where(choice => Palette.MakePrintable(choice) == choice));
        return 0;
    }

    private static string ReadScript(string shell)
    {
        var name = shell == "pwsh" ? "pando.ps1" : $"pando.{shell}";
        var script = new EmbeddedFiles(typeof(CompletionsCommand)).ReadText($"completions/{name}");
        return script.ReplaceLineEndings("\n").TrimEnd();
    }
}
