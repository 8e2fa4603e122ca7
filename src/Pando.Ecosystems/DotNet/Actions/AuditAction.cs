using System.Text.Json;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Asks NuGet's sources which of a project's packages are vulnerable. <c>dotnet list package</c> passes whatever it finds, so its report is read.</summary>
internal sealed class AuditAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    /// <summary>Leads the output of an audit that asked no service.</summary>
    public const string Unanswered = "No service answered:";

    protected override bool NeedsBuild => false;

    /// <summary>From .NET 10 on, the command would restore again by itself.</summary>
    private string[] Options =>
        [
            "package",
            "--vulnerable",
            "--include-transitive",
            "--format",
            "json",
            .. Sdk.Major >= 10 ? ["--no-restore"] : Array.Empty<string>(),
        ];

    public override IReadOnlyList<string> GetArguments(TaskCall call) => Dotnet(call, "list", Options);

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Audit(call, context));

    private ActionResult Audit(TaskCall call, ActionContext output)
    {
        var printed = Ask(GetArguments(call), call, output);
        return output.Show(Read(printed, [Project])?[0] ?? printed with { ExitCode = 1 });
    }

    public override IReadOnlyList<CapturedOutput>? RunTogether(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    )
    {
        var projects = actions.Cast<DotNetAction>().Select(action => action.Project).ToList();
        using var solution = new TemporarySolution(Shared.Checkout, projects);
        return Read(Ask(["dotnet", "list", solution.File, .. Options], call, context), projects);
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([AmongBuilds]) { Batch = BatchOf(call, "audit") };

    /// <summary>Null if the report is not about each of the projects.</summary>
    private static List<CapturedOutput>? Read(CapturedOutput printed, List<DotNetProject> projects)
    {
        if (
            printed.ExitCode != 0
            && printed.Lines.FirstOrDefault(line =>
                line.Contains("Unable to load the service index", StringComparison.Ordinal)
                || line.Contains("Response status code", StringComparison.Ordinal)
            )
                is { } failure
        )
        {
            return projects.ConvertAll(_ => new CapturedOutput(1, $"{Unanswered} {failure.Trim()}"));
        }
        try
        {
            using var json = JsonDocument.Parse(printed.Text[Math.Max(0, printed.Text.IndexOf('{'))..]);
            if (
                printed.ExitCode != 0
                || json.RootElement.Get("problems").Items.Any(problem => problem.Get("level").Text == "error")
            )
            {
                return null;
            }
            if (
                !json
                    .RootElement.Get("sources")
                    .Texts.Any(source => source.StartsWith("http", StringComparison.OrdinalIgnoreCase))
            )
            {
                return projects.ConvertAll(_ => new CapturedOutput(
                    1,
                    $"{Unanswered} its sources are folders, which know of no vulnerabilities."
                ));
            }
            var reports = json
                .RootElement.Get("projects")
                .Items.ToLookup(report => Path.GetFullPath(report.Get("path").Text ?? "."));
            return projects.TrueForAll(member => reports.Contains(member.Evaluation.Project))
                ? projects.ConvertAll(member => Findings(reports[member.Evaluation.Project].First()))
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static CapturedOutput Findings(JsonElement report)
    {
        var lines = (
            from framework in report.Get("frameworks").Items
            from list in new[]
            {
                (Name: "topLevelPackages", Note: ""),
                (Name: "transitivePackages", Note: ", a transitive package,"),
            }
            from package in framework.Get(list.Name).Items
            from weakness in package.Get("vulnerabilities").Items
            select $"{package.Get("id").Text} {package.Get("resolvedVersion").Text}{list.Note} has a vulnerability of {weakness.Get("severity").Text?.ToLowerInvariant()} severity: {weakness.Get("advisoryurl").Text}"
        )
            .Distinct()
            .ToList();
        return new(lines.Count == 0 ? 0 : 1, string.Join('\n', lines));
    }

    /// <summary>Its messages are read, so they must be in English. Its retries would take half a minute to give up.</summary>
    private CapturedOutput Ask(IReadOnlyList<string> argv, TaskCall call, ActionContext context)
    {
        var variables = WithProperties(call);
        (variables["DOTNET_CLI_UI_LANGUAGE"], variables["NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT"]) = ("en", "2");
        return ActionContext.Silent(context.Executor, context.Cancellation).Capture(new(argv, call.Folder, variables));
    }
}
