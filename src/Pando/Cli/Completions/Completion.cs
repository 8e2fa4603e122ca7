using System.CommandLine;
using Pando.Engine.Workspaces;
using Pando.Features.Checks;
using Pando.Features.Releases;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Completions;

/// <summary>
/// Finds what may come next in a command line that is being typed: <c>pando ru</c> gives <c>rules</c> and <c>run</c>.
/// If there are no choices, the shell offers file names.
/// </summary>
internal sealed class Completion
{
    private readonly RootCommand _root = new CommandTree().Root;

    /// <summary>The finished words after <c>pando</c>.</summary>
    private readonly List<string> _earlierWords;

    /// <summary>The word under the cursor, which may be empty.</summary>
    private readonly string _word;

    public Completion(string line)
    {
        var words = Shell.SplitCommands(line).LastOrDefault([]);
        var startsNewWord = line.EndsWith(' ') || words.Count < 2;
        _earlierWords = startsNewWord ? [.. words.Skip(1)] : words[1..^1];
        _word = startsNewWord ? "" : words[^1];
    }

    public IEnumerable<string> GetChoices()
    {
        // What follows "--" belongs to the task's own command.
        if (_earlierWords.Contains("--"))
            return [];

        var command = _root.Parse(_earlierWords).CommandResult.Command;
        var globalFlags = _root.Options.Where(flag => flag.Recursive);
        var flags = command.Options.Union(globalFlags).Where(flag => !flag.Hidden).ToList();

        // The word may be a flag's value, either joined to it as in "--tag=a", or after it as in "--tag a".
        var joinedFlag = _word.Contains('=') ? FindFlagWithValue(flags, _word.Split('=')[0]) : null;
        var flagToFill = joinedFlag ?? FindFlagWithValue(flags, _earlierWords.LastOrDefault(""));

        var prefix = GetFinishedPartOfWord(startsWithFlag: joinedFlag is not null);
        return GetCandidates(command, flags, flagToFill)
            .Select(candidate => prefix + candidate)
            .Where(choice => choice.StartsWith(_word, StringComparison.Ordinal))
            .Distinct()
            .Order(StringComparer.Ordinal);
    }

    private static Option? FindFlagWithValue(List<Option> flags, string name) =>
        flags.Find(flag => flag.Arity.MinimumNumberOfValues > 0 && (flag.Name == name || flag.Aliases.Contains(name)));

    private static IEnumerable<string> GetProjectNames(Workspace workspace) =>
        workspace.Projects.Select(project => project.Name);

    private static IEnumerable<string> GetRuleNames(Workspace workspace) =>
        RuleSet.Read(workspace, requestedNames: []).Entries.Select(rule => rule.Name);

    private static IEnumerable<string> GetSelectorNames(Workspace workspace) =>
        workspace.Settings.Selectors?.Entries.Select(entry => entry.Key) ?? [];

    /// <summary>
    /// A choice replaces the whole word, so it must repeat what is typed already: the <c>--tag=a,</c> of
    /// <c>--tag=a,b</c>.
    /// </summary>
    private string GetFinishedPartOfWord(bool startsWithFlag)
    {
        var valueStart = startsWithFlag ? _word.IndexOf('=') + 1 : 0;
        var lastComma = _word.LastIndexOf(',');
        return lastComma >= valueStart ? _word[..(lastComma + 1)] : _word[..valueStart];
    }

    private IEnumerable<string> GetCandidates(
        System.CommandLine.Command command,
        List<Option> flags,
        Option? flagToFill
    )
    {
        if (flagToFill is not null)
            return GetValues(flagToFill.Name, flagToFill.HelpName ?? "");
        if (_word.StartsWith('-'))
            return flags.Select(flag => flag.Name);
        if (command.Subcommands.Count > 0)
            return command.Subcommands.Select(subcommand => subcommand.Name);

        var argument = command.Arguments.FirstOrDefault();
        return argument is null ? [] : GetValues(argument.Name, placeholder: argument.Name);
    }

    /// <param name="name">The name of the flag or argument.</param>
    /// <param name="placeholder">What its help shows for the value, such as <c>TAG</c> or <c>auto|never</c>.</param>
    private IEnumerable<string> GetValues(string name, string placeholder) =>
        (name, placeholder) switch
        {
            (_, "SHELL") => ["bash", "zsh", "fish", "pwsh"],
            (_, "KIND") => ProjectKinds.All,
            (_, "TAG") => QueryWorkspace(workspace => workspace.Projects.SelectMany(project => project.Tags)),
            (_, "TASK") => QueryWorkspace(workspace => workspace.Tasks.AllNames.Concat(GetTaskIds(workspace))),
            (_, "PROJECT[:TASK]") => QueryWorkspace(workspace =>
                GetProjectNames(workspace).Concat(GetTaskIds(workspace))
            ),
            (_, "CHECK") => QueryWorkspace(workspace => CheckCatalog.Load(workspace).Names),
            (_, "SET") => QueryWorkspace(workspace => ReleaseSet.ReadAll(workspace.Settings).Select(set => set.Name)),
            ("--rule", _) => QueryWorkspace(GetRuleNames),
            ("--selector", _) => QueryWorkspace(GetSelectorNames),
            ("--configuration", _) => ["Debug", "Release"],
            // Any other NAME is a project's, except that of a git branch.
            (not "--branch", "NAME" or "PROJECT") => QueryWorkspace(GetProjectNames),
            // The N of "N|all|none" stands for a number, and is no keyword.
            _ when placeholder.Contains('|') => placeholder.Split('|').Where(keyword => keyword != "N"),
            _ => [],
        };

    /// <summary>
    /// Lists ids such as <c>app:build</c>. There are many, so they are offered only once a colon is typed.
    /// </summary>
    private IEnumerable<string> GetTaskIds(Workspace workspace)
    {
        if (!_word.Contains(':'))
            return [];

        var tasks = workspace.Projects.Append(workspace.Tasks.WorkspaceProject).SelectMany(workspace.Tasks.GetAll);
        return tasks.Where(task => !task.Definition.IsHidden).Select(task => task.Id.Text);
    }

    /// <summary>
    /// Opens the workspace as <c>pando list</c> would, with any typed flags that choose the folder or the config. A
    /// workspace that cannot be read offers nothing, and the command will say why when it is run.
    /// </summary>
    private List<string> QueryWorkspace(Func<Workspace, IEnumerable<string>> question)
    {
        List<string> arguments = ["list"];
        foreach (var (flag, value) in _earlierWords.Zip(_earlierWords.Skip(1)))
        {
            if (flag is "-C" or "--workspace-path" or "--config" or "--config-path")
                arguments.AddRange([flag, value]);
        }

        try
        {
            var flags = _root.Parse(arguments);
            using var session = new Session(flags, trailingArguments: [], Screen.CreateSilent(), new Timeline());
            return [.. question(session.Workspace)];
        }
        catch (UsageException)
        {
            return [];
        }
    }
}
