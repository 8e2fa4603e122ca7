using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>The <c>clean</c> task. It cleans its own project, and not the referenced ones.</summary>
internal sealed class CleanAction(DotNetProject project, DotNetContext dotNet) : DotNetAction(project, dotNet)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        CreateCommandLine(call, "clean", [.. GetPropertyOptions(), "-p:BuildProjectReferences=false"]);

    public override Work CreateWork(TaskCall call)
    {
        if (ExplainWhyWorkerCannotRun(call) is { } reason)
            return CreateDotNetCommand(call, reason);

        return new InProcessWork(context => RunInWorker("Clean", SkipReferences, context));
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([MSBuildClaims.Exclusive with { SharingGroup = "clean" }]);
}
