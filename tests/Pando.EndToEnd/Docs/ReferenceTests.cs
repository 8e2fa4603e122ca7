using System.CommandLine;
using System.Text.RegularExpressions;
using Pando.Cli;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Config.Syntax;

namespace Pando.EndToEnd.Docs;

public partial class ReferenceTests
{
    private static readonly (string Title, Option[] Flags)[] Shared =
    [
        ("Every command", GlobalFlags.All),
        ("Selecting", SelectionFlags.All),
        ("Running", RunFlags.All),
    ];

    /// <summary>With PANDO_TEST_REWRITE=1, it writes the page instead.</summary>
    [Fact]
    public void The_reference_is_what_the_parser_and_the_schema_say()
    {
        var file = Path.Join(Repository.Root, "docs", "reference.md");
        var page = string.Join('\n', Page()) + "\n";
        if (Environment.GetEnvironmentVariable("PANDO_TEST_REWRITE") == "1")
            File.WriteAllText(file, page);
        Assert.Equal(page, File.ReadAllText(file));
    }

    [Fact]
    public void Every_help_has_an_example_and_every_link_of_the_docs_leads_somewhere()
    {
        using var repo = new Repo(git: false);
        Assert.All(Commands(), command =>
            Assert.Contains(
                $"Examples:\n  {command.Path} ".TrimEnd(),
                repo.Pando([.. command.Path.Split(' ').Skip(1), "--help"]).Exits(0).Out
            )
        );

        static bool HasHeading(string file, string anchor) =>
            File.ReadLines(file)
                .Any(line =>
                    line.StartsWith('#')
                    && Regex.Replace(line.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-')
                        == anchor
                );
        Assert.Empty(
            from page in Directory
                .GetFiles(Path.Join(Repository.Root, "docs"), "*.md")
                .Concat(Directory.GetFiles(Repository.Root, "*.md"))
            from link in Link().Matches(File.ReadAllText(page))
            let target = link.Groups["file"].Value == ""
                ? page
                : Path.Join(Path.GetDirectoryName(page), link.Groups["file"].Value)
            where
                !Path.Exists(target)
                || (link.Groups["anchor"].Success && !HasHeading(target, link.Groups["anchor"].Value))
            select $"{Path.GetFileName(page)}: {link.Value}"
        );
    }

    private static IEnumerable<(string Path, Command Syntax)> Commands() =>
        new CommandTree().Root.Subcommands.SelectMany(command =>
            command
                .Subcommands.Select(inner => ($"pando {command.Name} {inner.Name}", inner))
                .DefaultIfEmpty(($"pando {command.Name}", command))
        );

    private static string Cell(string? text) => (text ?? "").Replace("|", "\\|");

    private static IEnumerable<string> Table(string heading, IEnumerable<(string Name, string? Meaning)> rows) =>
        rows.Any()
            ?
            [
                "",
                $"| {heading} | Meaning |",
                "|---|---|",
                .. rows.Select(row => $"| `{Cell(row.Name)}` | {Cell(row.Meaning).Replace("*", "\\*")} |"),
            ]
            : [];

    private static IEnumerable<string> Flags(IEnumerable<Option> flags) =>
        Table(
            "Flag",
            flags
                .Where(flag => !flag.Hidden)
                .Select(flag =>
                    ($"{string.Join(", ", flag.Aliases.Append(flag.Name))} {flag.HelpName}".Trim(), flag.Description)
                )
        );

    private static IEnumerable<string> Page()
    {
        var named = new Dictionary<string, Shape>();
        IEnumerable<(string, string?)> Keys(Shape shape, string path) =>
            shape switch
            {
                RecordShape record => record.Keys.SelectMany(key =>
                    Keys(key.Shape, $"{path}{key.Name}.").Prepend(($"{path}{key.Name}", key.Description))
                ),
                MapShape map => Keys(map.Value, $"{path}NAME."),
                ListShape list => Keys(list.Item, path),
                OneOfShape either => either.Choices.SelectMany(choice => Keys(choice, path)),
                NamedShape one when named.TryAdd(one.Name, one.Shape) => Keys(one.Shape, "").Where(_ => false),
                _ => [],
            };

        var workspace = Keys(ConfigSchema.Workspace, "").ToList();
        var task = Keys(named["task"], "").ToList();
        return
        [
            "# Reference",
            "",
            "A test writes this page from the parser and the schema. [Commands](commands.md) and [configuration](configuration.md) explain it.",
            "",
            "## Commands",
            .. Commands()
                .SelectMany(command =>
                {
                    var groups = Shared
                        .Skip(1)
                        .Where(group => group.Flags.All(command.Syntax.Options.Contains))
                        .ToList();
                    var also =
                        groups.Count == 0
                            ? ""
                            : $" It takes the flags for {string.Join(" and ", groups.Select(group => $"[{group.Title.ToLowerInvariant()}](#{group.Title.ToLowerInvariant()})"))}.";
                    return Flags(command.Syntax.Options.Except(groups.SelectMany(group => group.Flags)))
                        .Prepend(
                            $"\n### {string.Join(' ', command.Syntax.Arguments.Select(argument => argument.Name).Prepend(command.Path))}\n\n{command.Syntax.Description}{also}"
                        );
                }),
            "",
            "## Shared flags",
            .. Shared.SelectMany(group => Flags(group.Flags).Prepend($"\n### {group.Title}")),
            "",
            "## Config keys",
            .. Table("Key", workspace),
            "",
            "### A task",
            .. Table("Key", task),
            "",
            "### A check",
            "",
            "It has the keys of a task too.",
            .. Table("Key", Keys(named["check"], "").Except(task)),
            "",
            "### A selector",
            .. Table("Key", Keys(named["selector"], "")),
        ];
    }

    [GeneratedRegex(@"\]\((?!https?:)(?<file>[^)#]*)(?:#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();
}
