using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Asks NuGet's sources which of a project's packages are vulnerable. <c>dotnet list package</c> succeeds whatever it
/// finds, so its report decides the result.
/// </summary>
internal sealed class AuditAction(DotNetProject project, DotNetContext dotNet) : DotNetAction(project, dotNet)
{
    /// <summary>From this SDK on, <c>dotnet list package</c> restores unless given <c>--no-restore</c>.</summary>
    private const int FirstSdkThatRestores = 10;

    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => CreateCommandLine(call, "list", GetOptions());

    public override Work CreateWork(TaskCall call) => new InProcessWork(context => Audit(call, context));

    public override IReadOnlyList<CapturedOutput>? RunBatch(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    )
    {
        var projects = actions.Cast<DotNetAction>().Select(action => action.Project).ToList();
        using var solution = TemporarySolution.Create(DotNetContext.Checkout, projects);
        var output = Capture(["dotnet", "list", solution.FullPath, .. GetOptions()], call, context);
        return AuditReport.Parse(output, projects);
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([MSBuildClaims.SharedWithBuilds]) { BatchKey = GetBatchName(call, "audit") };

    private string[] GetOptions()
    {
        string[] options = ["package", "--vulnerable", "--include-transitive", "--format", "json"];
        return Sdk.MajorVersion >= FirstSdkThatRestores ? [.. options, "--no-restore"] : options;
    }

    private ActionResult Audit(TaskCall call, ActionContext context)
    {
        var output = Capture(GetArguments(call), call, context);
        var results = AuditReport.Parse(output, [Project]);

        // Without a usable report, the audit fails and shows what dotnet printed.
        if (results is null)
            return context.WriteCaptured(output with { ExitCode = 1 });

        return context.WriteCaptured(results[0]);
    }

    private CapturedOutput Capture(IReadOnlyList<string> arguments, TaskCall call, ActionContext context)
    {
        var variables = GetVariablesWithProperties(call);

        // The error messages are parsed, so they must be in English.
        variables["DOTNET_CLI_UI_LANGUAGE"] = "en";

        // With its usual number of retries, NuGet takes half a minute to give up.
        variables["NUGET_ENHANCED_MAX_NETWORK_TRY_COUNT"] = "2";

        var silentContext = ActionContext.CreateSilent(context.Executor, context.Cancellation);
        return silentContext.CaptureCommand(new Command(arguments, call.Folder, variables));
    }
}
