using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Config.Syntax;

namespace Pando.Tests.Docs;

/// <summary>Writes <c>docs/reference.md</c> from the command tree and the config schema.</summary>
internal sealed class ReferencePage
{
    private static readonly FlagGroup GlobalGroup = new("Every command", GlobalFlags.All);

    /// <summary>A command that takes all the flags of such a group links to it, and does not list them.</summary>
    private static readonly FlagGroup[] LinkedGroups =
    [
        new("Selecting", SelectionFlags.All),
        new("Running", RunFlags.All),
    ];

    private readonly List<string> _lines = [];

    /// <summary>The named shapes found so far. Their keys go in tables of their own.</summary>
    private readonly Dictionary<string, Shape> _namedShapes = [];

    private ReferencePage() { }

    public static string Render()
    {
        var page = new ReferencePage();
        page.AddIntroduction();
        page.AddCommands();
        page.AddSharedFlags();
        page.AddConfigKeys();
        return string.Join('\n', page._lines) + "\n";
    }

    private void AddIntroduction()
    {
        _lines.Add("# Reference");
        AddParagraph(
            "A test writes this page from the parser and the schema. "
                + "[Commands](commands.md) and [configuration](configuration.md) explain it."
        );
    }

    private void AddCommands()
    {
        AddParagraph("## Commands");
        foreach (var (name, syntax) in DocumentedCommand.ListAll())
        {
            var usage = syntax.Arguments.Select(argument => argument.Name).Prepend(name);
            var groups = LinkedGroups.Where(group => group.Flags.All(syntax.Options.Contains)).ToList();

            AddParagraph($"### {string.Join(' ', usage)}");
            AddParagraph(syntax.Description + FormatLinks(groups));
            AddFlagTable(syntax.Options.Except(groups.SelectMany(group => group.Flags)));
        }
    }

    private void AddSharedFlags()
    {
        AddParagraph("## Shared flags");
        foreach (var group in LinkedGroups.Prepend(GlobalGroup))
        {
            AddParagraph($"### {group.Title}");
            AddFlagTable(group.Flags);
        }
    }

    private void AddConfigKeys()
    {
        AddParagraph("## Config keys");
        AddTable("Key", ListKeys(ConfigSchema.Workspace));

        var taskKeys = ListKeys(_namedShapes["task"]);
        AddParagraph("### A task");
        AddTable("Key", taskKeys);

        AddParagraph("### A check");
        AddParagraph("It has the keys of a task too.");
        AddTable("Key", [.. ListKeys(_namedShapes["check"]).Except(taskKeys)]);

        AddParagraph("### A selector");
        AddTable("Key", ListKeys(_namedShapes["selector"]));
    }

    private List<Row> ListKeys(Shape shape)
    {
        var rows = new List<Row>();
        CollectKeys(shape, prefix: "", rows);
        return rows;
    }

    private void CollectKeys(Shape shape, string prefix, List<Row> rows)
    {
        switch (shape)
        {
            case RecordShape record:
                foreach (var key in record.Keys)
                {
                    rows.Add(new Row(prefix + key.Name, key.Description));
                    CollectKeys(key.Shape, $"{prefix}{key.Name}.", rows);
                }

                break;
            case MapShape map:
                CollectKeys(map.Value, $"{prefix}NAME.", rows);
                break;
            case ListShape list:
                CollectKeys(list.Item, prefix, rows);
                break;
            case OneOfShape oneOf:
                foreach (var choice in oneOf.Choices)
                    CollectKeys(choice, prefix, rows);
                break;
            case NamedShape named:
                // Its keys are not listed here, but it may hold other named shapes.
                if (_namedShapes.TryAdd(named.Name, named.Shape))
                    CollectKeys(named.Shape, prefix: "", rows: []);
                break;
        }
    }

    private void AddParagraph(string text) => _lines.AddRange(["", text]);

    private void AddFlagTable(IEnumerable<Option> flags) =>
        AddTable("Flag", [.. flags.Where(flag => !flag.Hidden).Select(DescribeFlag)]);

    private void AddTable(string heading, List<Row> rows)
    {
        if (rows.Count == 0)
            return;

        _lines.AddRange(["", $"| {heading} | Meaning |", "|---|---|"]);
        foreach (var row in rows)
        {
            var meaning = EscapeBars(row.Meaning ?? "").Replace("*", "\\*");
            _lines.Add($"| `{EscapeBars(row.Name)}` | {meaning} |");
        }
    }

    private static Row DescribeFlag(Option flag)
    {
        var names = string.Join(", ", flag.Aliases.Append(flag.Name));
        return new Row($"{names} {flag.HelpName}".Trim(), flag.Description);
    }

    private static string FormatLinks(List<FlagGroup> groups)
    {
        if (groups.Count == 0)
            return "";

        var links = groups.Select(group => group.Title.ToLowerInvariant()).Select(title => $"[{title}](#{title})");
        return $" It takes the flags for {string.Join(" and ", links)}.";
    }

    private static string EscapeBars(string text) => text.Replace("|", "\\|");

    private sealed record FlagGroup(string Title, Option[] Flags);

    private sealed record Row(string Name, string? Meaning);
}
