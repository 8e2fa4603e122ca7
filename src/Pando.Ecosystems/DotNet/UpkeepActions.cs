using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet;

/// <summary><c>restore</c>. The other tasks restore what they need by themselves, so none depends on it.</summary>
internal sealed class RestoreAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Dotnet(call, "restore", PropertyArguments(Project.Globals.FromSolution.Concat(Properties)));

    public override int Prepare(TaskCall call, ActionContext output) => 0;

    public override int Run(TaskCall call, ActionContext output)
    {
        if (call.Arguments.Count == 0 && !call.OwnVariables.Any())
            return Shared.Restorer.Ensure(Project, Properties, call.Force, output) ? 0 : 1;
        Shared.Restorer.Unsettle();
        return RunPlain(call, GetArguments(call), output, WhyNotWorker(call));
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) => new([call.Arguments.Count == 0 && !call.OwnVariables.Any() ? AmongBuilds : Alone]);
}

/// <summary><c>clean</c>, for this project and not for its references.</summary>
internal sealed class CleanAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) => Dotnet(call, "clean", [.. PropertyOptions(), "-p:BuildProjectReferences=false"]);

    public override int Run(TaskCall call, ActionContext output) => WhyNotWorker(call) is { } why
        ? RunPlain(call, GetArguments(call), output, why)
        : RunInWorker("Clean", WithoutReferences, output);

    protected override ActionRequirements GetOwnRequirements(TaskCall call) => new([Alone with { SharedAs = "clean" }]);
}
