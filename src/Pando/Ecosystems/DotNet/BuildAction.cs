using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>Builds one project, whose references have been built already.</summary>
internal sealed class BuildAction(DotNetProject project, DotNetRun run) : DotNetAction(project, run)
{
    /// <summary>MSBuild gives a referenced project other values of these than it gives the one that it was asked to build.</summary>
    private static readonly string[] NotPassedOn =
        ["RuntimeIdentifier", "TargetFramework", "SelfContained", "OutputPath", "OutDir", "BaseOutputPath", "IntermediateOutputPath", "BaseIntermediateOutputPath"];

    public override bool IsUnderstood => true;

    public override IReadOnlyList<string> Argv(TaskCall call) =>
        Dotnet(call, "build", WhyWithReferences(call) is null ? ["--no-restore", "--no-dependencies", .. PropertyOptions()] : PropertyOptions());

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        base.AddToKey(call, key);
        if (Shared.StampOf(Project) is { } stamp)
            key.Show(PartKind.Setting, "commit stamp", stamp);
    }

    public override int Run(TaskCall call, TaskOutput output) => new CompilerWarnings(Shared.Checkout.Root, Evaluation).Around(output, watched => Build(call, watched));

    protected override TaskNeeds Needs(TaskCall call)
    {
        var why = WhyWithReferences(call);
        return new([why is null ? AmongBuilds : Alone, Intermediate with { SharedAs = "build" }], call.Arguments.Count > 0 ? null : why, new BuildOutputs(Shared.Checkout.Root, Evaluation, Shared.IsPortable));
    }

    private int Build(TaskCall call, TaskOutput output)
    {
        if (WhyWithReferences(call) is { } why)
        {
            Shared.Restorer.Unsettle();
            return RunPlain(call, Argv(call), output, why);
        }

        // With no target named, MSBuild runs the project's default ones, as dotnet build does.
        return WhyNotWorker(call) is { } reason
            ? RunPlain(call, Argv(call), output, reason)
            : RunInWorker("", new Dictionary<string, string>(Properties) { ["BuildProjectReferences"] = "false" }, output);
    }

    /// <summary>Why the builds that pando ran before are not the ones that this project needs, so that dotnet must do its references too.</summary>
    private string? WhyWithReferences(TaskCall call)
    {
        if (call.Arguments.Count > 0)
            return "it has arguments";
        if (call.OwnVariables.FirstOrDefault(name => Shared.Variables.Reads(Evaluation.Names, name)) is { } variable)
            return $"its env sets {variable}, which changes how the project is read";
        if (DotNetRun.ResponseSwitches(Project).Exists(name => name is "p" or "property" or "t" or "target"))
            return "Directory.Build.rsp changes how the project is read";
        if (Project.References.Count > 0 && NotPassedOn.FirstOrDefault(Properties.ContainsKey) is { } property)
            return $"{property} means something else to a referenced project";

        foreach (var (referenced, properties) in Project.References)
        {
            if (!referenced.IsInWorkspace)
                return $"it references {referenced.Manifest}, which is no project of the workspace";
            if (!properties.All(setting => ChangesNothing(setting, referenced)))
                return $"its reference to {referenced.FileName} has properties of its own";
        }

        return null;
    }

    private bool ChangesNothing(string setting, DotNetProject referenced) => setting.Split('=', 2, StringSplitOptions.TrimEntries) switch
    {
        [['-', .. var removed]] => !Properties.ContainsKey(removed),
        ["TargetFramework", var framework] => referenced.Evaluation.Has("TargetFramework", framework),
        _ => false,
    };
}
