using System.CommandLine;
using Pando.Engine.Workspaces;
using Pando.Features.Checks;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Cli;

/// <summary>What may come next in a command line that is being typed. With nothing, the shell offers files.</summary>
internal sealed class Completion
{
    private readonly RootCommand _root = CommandLine.Define().Root;
    private readonly List<string> _before;
    private readonly string _word;

    public Completion(string line)
    {
        var words = Shell.Commands(line).LastOrDefault([]);
        (_before, _word) = line is [.., ' '] || words.Count < 2 ? ([.. words.Skip(1)], "") : (words[1..^1], words[^1]);
    }

    public IEnumerable<string> Choices()
    {
        var command = _root.Parse(_before).CommandResult.Command;
        var flags = command
            .Options.Union(_root.Options.Where(flag => flag.Recursive))
            .Where(flag => !flag.Hidden)
            .ToList();
        Option? Taking(string? name) =>
            flags.Find(flag =>
                flag.Arity.MinimumNumberOfValues > 0 && (flag.Name == name || flag.Aliases.Contains(name!))
            );

        // What is typed already of --flag=value, or of a list with commas, stays.
        var joined = _word.Contains('=') ? Taking(_word.Split('=')[0]) : null;
        var lead = _word[..(Math.Max(_word.LastIndexOf(','), joined is null ? -1 : _word.IndexOf('=')) + 1)];
        var choices =
            _before.Contains("--") ? []
            : (joined ?? Taking(_before.LastOrDefault())) is { } flag ? Values(flag.Name, flag.HelpName ?? "")
            : _word.StartsWith('-') ? flags.Select(flag => flag.Name)
            : command.Subcommands.Count > 0 ? command.Subcommands.Select(inner => inner.Name)
            : command.Arguments.Take(1).SelectMany(argument => Values(argument.Name, argument.Name));
        return choices
            .Select(choice => lead + choice)
            .Where(choice => choice.StartsWith(_word, StringComparison.Ordinal))
            .Distinct()
            .Order(StringComparer.Ordinal);
    }

    private static IEnumerable<string> Names(Workspace workspace) => workspace.Projects.Select(project => project.Name);

    private IEnumerable<string> Values(string name, string sort) =>
        (name, sort) switch
        {
            (_, "SHELL") => ["bash", "zsh", "fish", "pwsh"],
            (_, "KIND") => ProjectKinds.All,
            (_, "TAG") => From(workspace => workspace.Projects.SelectMany(project => project.Tags)),
            (_, "TASK") => From(workspace => workspace.Tasks.AllNames.Concat(Ids(workspace))),
            (_, "PROJECT[:TASK]") => From(workspace => Names(workspace).Concat(Ids(workspace))),
            (_, "CHECK") => From(workspace => new CheckCatalog(workspace).Names),
            (_, "SET") => From(workspace =>
                Features.Releases.ReleaseSet.All(workspace.Settings).Select(set => set.Name)
            ),
            ("--rule", _) => From(workspace => new RuleSet(workspace, []).Entries.Select(rule => rule.Name)),
            ("--selector", _) => From(workspace =>
                workspace.Settings.Selectors?.Entries.Select(entry => entry.Key) ?? []
            ),
            ("--configuration", _) => ["Debug", "Release"],
            (not "--branch", "NAME" or "PROJECT") => From(Names),
            _ => sort.Contains('|') ? sort.Split('|').Where(word => word != "N") : [],
        };

    private IEnumerable<string> Ids(Workspace workspace) =>
        _word.Contains(':')
            ? workspace
                .Projects.Append(workspace.Tasks.WorkspaceProject)
                .SelectMany(workspace.Tasks.Of)
                .Where(task => !task.Definition.IsHidden)
                .Select(task => task.Id.Text)
            : [];

    /// <summary>A workspace that cannot be read offers nothing. The command itself will say why.</summary>
    private List<string> From(Func<Workspace, IEnumerable<string>> choose)
    {
        var kept = _before
            .Zip(_before.Skip(1))
            .Where(pair => pair.First is "-C" or "--workspace-path" or "--config" or "--config-path")
            .SelectMany(pair => new[] { pair.First, pair.Second });
        try
        {
            using var session = new Session(_root.Parse(["list", .. kept]), [], new(_ => { }, _ => { }), new());
            return [.. choose(session.Workspace)];
        }
        catch (UsageException)
        {
            return [];
        }
    }
}
