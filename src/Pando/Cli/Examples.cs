namespace Pando.Cli;

/// <summary>What each command's help ends with. The tests run those that can be run in <c>examples/shop</c>.</summary>
internal static class Examples
{
    public static readonly (string Line, string Effect)[] All =
    [
        ("pando run test --affected", "Test what your changes reach, after the builds that this needs."),
        ("pando run build -p 'Shop.*' --dry-run", "Show what would run, and what the cache has."),
        ("pando exec --kind node -- git status --short .", "Run a command in each Node package."),
        ("pando check --affected", "Learn all that CI would complain about."),
        ("pando check --only formatter --kind node --fix", "Let the formatters mend what they can."),
        ("pando rules --sarif rules.sarif", "Judge the workspace, and write the violations for code scanning."),
        ("pando list --dependency Shop.Money --recursive", "List all that depends on a project."),
        ("pando status --base main", "Show what changed since the branch left main."),
        ("pando graph --focus Shop.Orders --depth 1", "Draw a project and its neighbours."),
        ("pando graph --format html > graph.html", "Write a page to explore."),
        ("pando why Shop.Api", "Show the chain from a changed file to the project."),
        ("pando why Shop.Api:build", "Show what differs from the task's last stored run."),
        ("pando watch test --tag type:test", "Rerun the tests that each edit affects."),
        ("pando coverage --kind node --lcov lcov.info", "Measure some projects, and export the merged result."),
        ("pando release eu --dry-run", "Show what releasing a set would run and write."),
        ("pando release --affected", "List the sets that your changes touch."),
        ("pando focus -p Shop.Orders", "Check out only what one project needs."),
        ("pando focus --off", "Bring back the rest."),
        ("pando clone ../repo ../orders -p Shop.Orders", "Clone only what one project needs."),
        ("pando matrix test --affected --max 8", "Size a CI job matrix."),
        ("pando init ../fresh", "Start a new workspace."),
        ("pando init --ci gitlab", "Write a CI pipeline."),
        ("pando completions bash > ../pando.bash", "Write a script for your profile to source."),
        ("pando describe workspace", "Show each setting, and where it was set."),
        ("pando describe project Shop.Api", "Show a project's tasks, inputs and outputs."),
        ("pando describe schema > ../pando.schema.json", "Write the config's schema, for your editor."),
        ("pando cache info", "Show the local cache's place and size."),
        ("pando cache prune --max-size 2GB", "Shrink it."),
        ("pando cache clear -t test -p Shop.Money.Tests", "Forget one task's entries."),
    ];

    /// <summary>For pando itself, the first of a few commands.</summary>
    public static IEnumerable<(string Line, string Effect)> Of(string command) =>
        command == "pando"
            ? "run check status".Split(' ').Select(verb => Of($"pando {verb}").First())
            : All.Where(example => (example.Line + " ").StartsWith(command + " ", StringComparison.Ordinal));

    public static string Help(string command) =>
        $"Examples:\n{string.Concat(Of(command).Select(example => $"  {example.Line}\n      {example.Effect}\n"))}";
}
