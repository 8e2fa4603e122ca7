using System.CommandLine;
using System.Text;
using System.Text.Json.Nodes;
using Pando.Cli;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Ecosystems;
using Pando.Ecosystems.Commands;
using Pando.Engine.Changes;
using Pando.Engine.Planning;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Reporting;
using Pando.Tests.Cli;

namespace Pando.Tests;

/// <summary>
/// A workspace on a <see cref="FakeDisk"/> with the real flags, config readers and ecosystems, joined as
/// <see cref="Session"/> joins them. It suits declared projects and Node packages, which need no toolchain to be read.
/// </summary>
/// <param name="files">As <see cref="InlineFiles"/> reads them.</param>
internal sealed class InMemoryRepo(string files = "")
{
    public FakeDisk Disk { get; init; } = new(files);

    public InMemoryRepo Write(string file, string text)
    {
        Disk.Write(file, text);
        return this;
    }

    public InMemoryRepo Replace(string file, string before, string after)
    {
        var text = Encoding.UTF8.GetString(Disk.Root.TryRead(new(file))!);
        Assert.Contains(before, text);
        return Write(file, text.Replace(before, after));
    }

    public Workspace Open()
    {
        var checkout = Disk.OpenCheckout();
        var options = new ConfigOptions(null, [], RunFlags.GetSettings(Parse(["list"])), []);
        var settings = ConfigFiles.Load(new ConfigReader(checkout.Root, checkout.Notices), options);

        var variables = new Dictionary<string, string>();
        var programs = new ProgramResolver(checkout);
        var ecosystems = EcosystemRegistry.Create(new EcosystemContext(checkout, settings, variables, programs));
        return Workspace.Open(checkout, settings, variables, ecosystems, new ActionFactory(programs));
    }

    /// <summary>The projects that <c>pando list</c> selects with these flags.</summary>
    public List<Project> Projects(params string[] flags)
    {
        var criteria = SelectionFlags.GetCriteria(Parse(["list", .. flags]));
        using var workspace = Open();
        return criteria.Partition.Pick(CreateFilter(workspace).Select(criteria), project => project.Name);
    }

    public string[] List(params string[] flags) => [.. Projects(flags).Select(project => project.Name)];

    /// <summary>Each edge, as <c>from > to</c>.</summary>
    public string[] Edges() =>
        [.. Projects().SelectMany(project => project.Dependencies.Select(to => $"{project.Name} > {to.Name}"))];

    /// <summary>The ids of the tasks that <c>pando run</c> plans, each after those that it depends on.</summary>
    public string[] Plan(params string[] arguments)
    {
        var parsed = Parse(["run", .. arguments]);
        var criteria = SelectionFlags.GetCriteria(parsed);
        using var workspace = Open();

        var filter = CreateFilter(workspace);
        var selected = filter.Select(criteria);
        var selectedByDefault = filter.ApplyDefaultSelector(selected, criteria).ToHashSet();
        var request = TaskRequest.Resolve(workspace, TaskFlags.GetNames(parsed));
        var tasks = request.FindTasks(selected, selectedByDefault, criteria.Partition, _ => true);

        var options = new PlanOptions { SkipsDependencies = parsed.GetValue(RunFlags.NoDeps) };
        return [.. new Planner(workspace, options).Plan(tasks).Select(task => task.Id.Text)];
    }

    /// <summary>
    /// Each result of <c>pando rules --json</c> that is no pass, as <c>status rule project file:line message</c>.
    /// </summary>
    public string[] Rules(int exitCode)
    {
        using var workspace = Open();
        var outcomes = RuleSet
            .Read(workspace, [])
            .Evaluate(workspace.Projects.ToHashSet(), new HashSet<Project>(), CancellationToken.None);
        var run = new RuleRun(workspace, outcomes, isEveryRule: true);
        Assert.Equal(exitCode, run.ExitCode);

        var recorded = new RecordedScreen();
        recorded.Screen.WriteJson(json => RuleReport.WriteJson(json, run));
        return RuleResults.DescribeProblems(JsonNode.Parse(recorded.Output)!);
    }

    private static ParseResult Parse(string[] arguments)
    {
        var parsed = CommandLines.Tree.Parse(arguments);
        Assert.Null(UsageMistakes.Find(parsed));
        return parsed;
    }

    private static ProjectFilter CreateFilter(Workspace workspace) => new(workspace, RefuseToFindChanges);

    private static ChangeImpact RefuseToFindChanges() => throw new NotSupportedException("There is no git in memory.");
}
