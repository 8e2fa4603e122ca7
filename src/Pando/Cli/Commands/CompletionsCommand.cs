using System.CommandLine;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

/// <summary>Each shell's script only passes the line that is being typed back to pando, and offers what it prints.</summary>
internal static class CompletionsCommand
{
    private static readonly Argument<string> Shell = new("SHELL") { Description = "bash, zsh, fish or pwsh." };
    private static readonly Option<string?> Line = new("--line") { Hidden = true };

    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _pando() {
              local line=${COMP_LINE:0:COMP_POINT} word choice
              word=${line##*[[:space:]]}
              COMPREPLY=()
              while IFS= read -r choice; do
                # bash replaces only what follows a colon or an equals sign.
                COMPREPLY+=("$(printf %q "${choice#"${word%"$2"}"}")")
              done < <("$1" completions bash --line="$line" 2>/dev/null)
            }
            complete -o default -F _pando pando
            """,
        ["zsh"] = """
            #compdef pando
            _pando() {
              local -a choices=(${(f)"$(${words[1]} completions zsh --line="${words[1,CURRENT-1]} $PREFIX" 2>/dev/null)"})
              if (( $#choices )); then compadd -- $choices; else _files; fi
            }
            if [[ $funcstack[1] == _pando ]]; then _pando "$@"; else compdef _pando pando; fi
            """,
        ["fish"] = """
            function __pando_choices
                set -l line (commandline --current-process --cut-at-cursor | string collect)
                pando completions fish --line="$line" 2>/dev/null | string match --regex '.+'; or __fish_complete_path (commandline --current-token)
            end
            complete --command pando --no-files --arguments '(__pando_choices)'
            """,
        ["pwsh"] = """
            Register-ArgumentCompleter -Native -CommandName pando -ScriptBlock {
                param($word, $command, $cursor)
                $length = $cursor - $command.Extent.StartOffset
                pando completions pwsh "--line=$($command.Extent.Text.PadRight($length).Substring(0, $length))" 2>$null | ForEach-Object {
                    $text = if ($_ -match '^[\w./:=-]+$') { $_ } else { "'$([Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($_))'" }
                    [Management.Automation.CompletionResult]::new($text, $_, 'ParameterValue', $_)
                }
            }
            """,
    };

    public static Verb Define() =>
        new(
            new Command("completions", "Print a script that completes commands, flags, projects, tasks and tags.")
            {
                Shell,
            }.With(Line),
            Run
        );

    private static int Run(Session session)
    {
        var script = Scripts.GetValueOrDefault(
            session.Flags.GetRequiredValue(Shell).ToLowerInvariant().Replace("powershell", "pwsh")
        )
            ?? throw new UsageException(
                $"there are completions for {string.Join(", ", Scripts.Keys)}, and none for '{session.Flags.GetValue(Shell)}'."
            );
        session.Screen.WriteLines(
            session.Flags.GetValue(Line) is { } line
                ? new Completion(line).Choices().Where(choice => Palette.Printable(choice) == choice)
                : [script]
        );
        return 0;
    }
}
