namespace Pando.Cli;

/// <summary>The examples at the end of each command's help. The tests run them in <c>examples/shop</c>.</summary>
internal static class HelpExamples
{
    public static readonly Example[] All =
    [
        new("pando run test --affected", "Test what your changes reach, after the builds that this needs."),
        new("pando run build -p \"Shop.*\" --dry-run", "Show what would run, and what the cache has."),
        new("pando exec --kind node -- git status --short .", "Run a command in each Node package."),
        new("pando check --affected", "Learn all that CI would complain about."),
        new("pando check --only formatter --kind node --fix", "Let the formatters fix what they can."),
        new("pando rules --sarif rules.sarif", "Check the rules, and write the violations for code scanning."),
        new("pando list --dependency Shop.Money --recursive", "List all that depends on a project."),
        new("pando status --base main", "Show what changed since the branch left main."),
        new("pando graph --focus Shop.Orders --depth 1", "Draw a project and its neighbours."),
        new("pando graph --format html > graph.html", "Write a page to explore."),
        new("pando why Shop.Api", "Show the chain from a changed file to the project."),
        new("pando why Shop.Api:build", "Show what differs from the task's last stored run."),
        new("pando inputs test", "List the files that the tests read, and that nothing declares."),
        new("pando inputs --write", "Record such files, so that they count on every machine."),
        new("pando watch test --tag type:test", "Rerun the tests that each edit affects."),
        new("pando coverage --kind node --lcov lcov.info", "Measure some projects, and export the merged result."),
        new("pando release eu --dry-run", "Show what releasing a set would run and write."),
        new("pando release --affected", "List the sets that your changes touch."),
        new("pando focus -p Shop.Orders", "Check out only what one project needs."),
        new("pando focus --off", "Bring back the rest."),
        new("pando clone ../repo ../orders -p Shop.Orders", "Clone only what one project needs."),
        new("pando matrix test --affected --max 8", "Size a CI job matrix."),
        new("pando init ../fresh", "Start a new workspace."),
        new("pando init --ci gitlab", "Write a CI pipeline."),
        new("pando completions bash > ../pando.bash", "Write a script for your profile to source."),
        new("pando describe workspace", "Show each setting, and where it was set."),
        new("pando describe project Shop.Api", "Show a project's tasks, inputs and outputs."),
        new("pando describe schema > ../pando.schema.json", "Write the config's schema, for your editor."),
        new("pando cache info", "Show the local cache's place and size."),
        new("pando cache prune --max-size 2GB", "Shrink it."),
        new("pando cache clear -t test -p Shop.Money.Tests", "Forget one task's entries."),
    ];

    /// <summary>Finds the examples of a command and its subcommands. For <c>pando</c> itself, it picks three.</summary>
    /// <param name="command">As it is typed, such as <c>pando cache</c>.</param>
    public static IEnumerable<Example> Find(string command)
    {
        if (command == "pando")
            return [Find("pando run").First(), Find("pando check").First(), Find("pando status").First()];

        return All.Where(example => (example.Line + " ").StartsWith(command + " ", StringComparison.Ordinal));
    }

    public static string Format(string command)
    {
        var entries = Find(command).Select(example => $"  {example.Line}\n      {example.Effect}\n");
        return "Examples:\n" + string.Concat(entries);
    }

    internal sealed record Example(string Line, string Effect);
}
