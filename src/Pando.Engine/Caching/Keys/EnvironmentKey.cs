using Pando.Engine.Planning;
using Pando.Model.Inputs;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Adds the environment to the key of a task with <c>cache: auto</c>. Nobody can observe which variables a program
/// reads, so all count, unless the task's <c>envInputs</c> names those that do.
/// </summary>
internal static class EnvironmentKey
{
    /// <summary>The variables that describe the terminal, the login or the way that pando was called.</summary>
    private static readonly string[] IncidentalPatterns =
    [
        .. Split("_ PWD OLDPWD SHLVL INIT_CWD PS1 PS2 PS3 PS4 PROMPT_COMMAND HIST* LS_COLORS LSCOLORS LESS* PAGER"),
        .. Split("TERM TERM_* TERMINFO* TERMCAP COLORTERM COLORFGBG COLUMNS LINES NO_COLOR FORCE_COLOR CLICOLOR*"),
        .. Split("TMUX TMUX_* STY WINDOW WINDOWID WINDOWPATH ZELLIJ* KITTY_* ITERM_* KONSOLE_* GNOME_TERMINAL_* VTE_*"),
        .. Split("WEZTERM_* ALACRITTY_* GHOSTTY_* TERMINATOR_* WT_* VSCODE_* STARSHIP_* ATUIN_* LC_TERMINAL*"),
        .. Split("HOME USER USERNAME LOGNAME HOSTNAME SHELL MAIL MOTD_SHOWN SSH_* GPG_TTY GPG_AGENT_INFO WSL_INTEROP"),
        .. Split("DISPLAY WAYLAND_DISPLAY XAUTHORITY DBUS_SESSION_BUS_ADDRESS DESKTOP_* SESSION_MANAGER SUDO_*"),
        .. Split("XDG_SESSION_* XDG_RUNTIME_DIR XDG_SEAT* XDG_VTNR XDG_CURRENT_DESKTOP"),
        .. Split("INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID MANAGERPID"),
        .. Split("PANDO_CACHE_DIR PANDO_AUTO_CACHE PANDO_OBSERVE PANDO_REMOTE_* PANDO_LOCKS WORKSPACE_RUN_PARTITION"),
        .. Split("PANDO_WORKSPACE_ROOT PANDO_PROJECT_ROOT PANDO_PROJECT_NAME PANDO_TASK"),
    ];

    private static readonly Lazy<string[]> CountedNames = new(() =>
        [
            .. Command
                .InheritedVariables.Keys.Where(name => !VariablePatterns.Matches(IncidentalPatterns, name))
                .Order(StringComparer.Ordinal),
        ]
    );

    public static void AddTo(KeyParts parts, PlannedTask task, WorkspaceRoot root)
    {
        // A list of nothing but exclusions leaves those out of the whole environment.
        var listed = task.Definition.EnvInputs;
        var isSet = task.Definition.Settings?.Node["envInputs"] is not null;
        var hasOnlyExclusions = listed.Count > 0 && listed.All(pattern => pattern.StartsWith('!'));
        if (isSet && !hasOnlyExclusions)
            return;

        string[] patterns = ["*", .. listed];
        foreach (var name in CountedNames.Value)
        {
            if (hasOnlyExclusions && !VariablePatterns.Matches(patterns, name))
                continue;

            // The task's own variables are in the key already, and pando adds to some others only to ask for colour.
            if (task.Call.GetVariable(name) is not null && !task.Definition.Env.ContainsKey(name))
            {
                parts.AddSecret(
                    KeyPartKind.Variable,
                    name,
                    Command.InheritedVariables[name].Replace(root.Folder, "\0")
                );
            }
        }
    }

    private static string[] Split(string names) => names.Split(' ');
}
